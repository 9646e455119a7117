//! A glTF file that is being made, and the container that holds one.

use serde_json::{Map, Value, json};

use crate::base::error::{Error, Result, refuse};

const MAGIC: &[u8; 4] = b"glTF";
const JSON_CHUNK: &[u8; 4] = b"JSON";
const BINARY_CHUNK: &[u8; 4] = b"BIN\0";
const HEADER_BYTES: usize = 12;

// The constants of OpenGL by which glTF names types and uses.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

#[derive(Default)]
pub(super) struct Document {
    /// Each top-level list, such as `nodes`.
    lists: Map<String, Value>,
    binary: Vec<u8>,
}

impl Document {
    pub fn len(&self, list: &str) -> usize {
        self.lists.get(list).and_then(Value::as_array).map_or(0, Vec::len)
    }

    /// Gives the item's number.
    pub fn push(&mut self, list: &str, item: Value) -> usize {
        let number = self.len(list);
        if let Value::Array(items) = self.lists.entry(list).or_insert(json!([])) {
            items.push(item);
        }
        number
    }

    /// Adds a name to a list of them, unless it is there.
    pub fn mention(&mut self, list: &str, name: &str) {
        if !self.lists.get(list).and_then(Value::as_array).is_some_and(|names| names.contains(&json!(name))) {
            self.push(list, json!(name));
        }
    }

    /// Adds a buffer view of `bytes`, with the other fields of `view`.
    pub fn push_view(&mut self, bytes: &[u8], mut view: Value) -> usize {
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        view["buffer"] = json!(0);
        view["byteOffset"] = json!(self.binary.len());
        view["byteLength"] = json!(bytes.len());
        self.binary.extend_from_slice(bytes);
        self.push("bufferViews", view)
    }

    /// Adds an accessor for an attribute of vertices.
    pub fn push_vectors<const N: usize>(&mut self, vectors: &[[f32; N]]) -> usize {
        let bytes: Vec<u8> = vectors.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect();
        let view = self.push_view(&bytes, json!({ "target": ARRAY_BUFFER }));
        let bound = |pick: fn(f32, f32) -> f32| -> Vec<Option<f32>> {
            (0..N).map(|k| vectors.iter().map(|vector| vector[k]).reduce(pick)).collect()
        };
        let accessor = json!({
            "bufferView": view, "componentType": FLOAT, "count": vectors.len(), "type": format!("VEC{N}"),
            "min": bound(f32::min), "max": bound(f32::max),
        });
        self.push("accessors", accessor)
    }

    pub fn push_indices(&mut self, indices: &[u32]) -> usize {
        let bytes: Vec<u8> = indices.iter().flat_map(|index| index.to_le_bytes()).collect();
        let view = self.push_view(&bytes, json!({ "target": ELEMENT_ARRAY_BUFFER }));
        self.push("accessors", json!({ "bufferView": view, "componentType": UNSIGNED_INT, "count": indices.len(), "type": "SCALAR" }))
    }

    /// The file, whose scene has these nodes.
    pub fn finish(mut self, nodes: Vec<usize>) -> Result<Vec<u8>> {
        self.push("scenes", if nodes.is_empty() { json!({}) } else { json!({ "nodes": nodes }) });
        if !self.binary.is_empty() {
            self.push("buffers", json!({ "byteLength": self.binary.len() }));
        }
        self.lists.insert("asset".to_owned(), json!({ "version": "2.0", "generator": "nutwfc" }));
        self.lists.insert("scene".to_owned(), json!(0));
        let length = |bytes: usize| {
            u32::try_from(bytes)
                .map(u32::to_le_bytes)
                .map_err(|_| Error::input("a .glb holds at most 4 GB; use a smaller grid"))
        };
        let mut file = [&MAGIC[..], &2_u32.to_le_bytes(), &[0; 4]].concat();
        let text = Value::Object(self.lists).to_string().into_bytes();
        for (mut chunk, kind, padding) in [(text, JSON_CHUNK, b' '), (self.binary, BINARY_CHUNK, 0)] {
            if !chunk.is_empty() {
                chunk.resize(chunk.len().next_multiple_of(4), padding);
                file.extend([&length(chunk.len())?[..], kind, &chunk].concat());
            }
        }
        let whole = length(file.len())?;
        file[8..HEADER_BYTES].copy_from_slice(&whole);
        Ok(file)
    }
}

/// The JSON and the binary data of a .glb.
pub(super) fn unpack(file: &[u8]) -> Result<(Value, &[u8])> {
    /// The chunk that `rest` starts with, and what follows it.
    fn chunk<'a>(rest: &'a [u8], kind: &[u8; 4]) -> Option<(&'a [u8], &'a [u8])> {
        let (length, rest) = rest.split_first_chunk()?;
        rest.strip_prefix(kind)?.split_at_checked(u32::from_le_bytes(*length) as usize)
    }
    if !file.starts_with(MAGIC) || file.get(4) != Some(&2) {
        refuse!("this is not a binary glTF 2 file; export the model as glTF Binary (.glb)");
    }
    let Some((text, rest)) = file.get(HEADER_BYTES..).and_then(|rest| chunk(rest, JSON_CHUNK)) else {
        refuse!("the file is cut short")
    };
    let json = serde_json::from_slice(text)
        .map_err(|error| Error::input(format!("its JSON is damaged: {error}")))?;
    Ok((json, chunk(rest, BINARY_CHUNK).map_or(&[], |found| found.0)))
}
