/** @internal */
import type * as native from "../wasm/nutwfc_js.js";
import { call } from "./error.js";

/** x runs east, y south and z up. */
export type Point = [number, number, number];
export type Format = "json" | "png" | "txt" | "csv" | "vox" | "glb" | "tmx" | "tmj" | "gif" | "html";

/** One placed tile. `cells` is its whole shape, and `origin` the lowest corner of the box round that. */
export interface Placement {
  tile: string;
  orientation: number;
  origin: Point;
  cells: Point[];
}

/** The fields of the JSON but for the tiles. */
export interface Details {
  status: "solved" | "unsatisfiable" | "unknown";
  size: Point;
  seed: number;
  /** Why there is no solution; after a check, with the keys of the rules at fault. */
  reason?: string;
  conflict?: string[];
  /** After a session's solve: the pins that cannot all hold. */
  clash?: number[];
  [field: string]: unknown;
}

/** A solution, a window of a world, or why there is none. */
export class Result {
  readonly #native: native.Answer;
  readonly details: Details;
  readonly status: Details["status"];
  readonly size: Point;
  readonly origin: Point;
  readonly reason: string | undefined;
  /** The tile that each number in `tiles()` stands for. */
  readonly names: string[];

  /** @internal */
  constructor(answer: native.Answer) {
    this.#native = answer;
    this.details = JSON.parse(answer.details());
    this.status = this.details.status;
    this.size = this.details.size;
    this.reason = this.details.reason;
    this.origin = Array.from(answer.origin()) as Point;
    this.names = answer.names();
  }

  /** The number of each cell's tile, or -1, at `x + width * (y + height * z)`. Empty if there is no solution. */
  tiles(): Int32Array {
    return call(() => this.#native.tiles());
  }

  /** What may not have been meant, and what to try if the result is most likely not what was wanted. */
  warnings(): string[] {
    return call(() => this.#native.warnings());
  }

  placements(): Placement[] {
    const numbered: (Omit<Placement, "tile"> & { tile: number })[] = JSON.parse(call(() => this.#native.placements()));
    return numbered.map((placed) => ({ ...placed, tile: this.names[placed.tile] }));
  }

  /** What the command line prints with --json. */
  toJson(): string {
    return call(() => this.#native.to_json());
  }

  toBytes(format: Format, scale?: number): Uint8Array<ArrayBuffer> {
    return call(() => this.#native.encode(format, scale)) as Uint8Array<ArrayBuffer>;
  }

  /** The file of this name, and those that belong beside it, such as a map's tile set. */
  toFiles(name: string, scale?: number): Map<string, Uint8Array> {
    const files = call(() => this.#native.encode_files(name, scale));
    const all = new Map(files.names().map((own) => [own, files.get(own) ?? new Uint8Array()]));
    files.free();
    return all;
  }

  /** Frees its memory now, and not when the garbage collector comes to it. */
  free(): void {
    this.#native.free();
  }
}
