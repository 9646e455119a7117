/** A failure, with the file, line and key that it concerns. An unsatisfiable problem is a result, never an error. */
export class NutwfcError extends Error {
  override readonly name = "NutwfcError";
  readonly kind: "input" | "limit" | "io" | "solver" | "internal" | "stopped";
  readonly file: string | null;
  readonly line: number | null;
  readonly key: string | null;

  constructor(fields: Pick<NutwfcError, "message" | "kind"> & Partial<Pick<NutwfcError, "file" | "line" | "key">>) {
    super(fields.message);
    this.kind = fields.kind;
    this.file = fields.file ?? null;
    this.line = fields.line ?? null;
    this.key = fields.key ?? null;
  }
}

/** Makes a call into the module, which throws JSON for an error, and traps on a panic or when memory runs out. */
export function call<T>(work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (typeof thrown === "string") throw new NutwfcError(JSON.parse(thrown));
    if (!(thrown instanceof WebAssembly.RuntimeError)) throw thrown;
    throw new NutwfcError({ kind: "internal", message: `the module stopped (${thrown.message}); the input may be too large or damaged` });
  }
}
