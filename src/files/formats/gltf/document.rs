//! A glTF file that is being made, and the container that holds one.

use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Asset, Buffer, Index, Node, Root, Scene};
use serde_json::{Value, json};

use crate::base::error::{Error, Result, refuse};

const MAGIC: &[u8; 4] = b"glTF";
const JSON_CHUNK: &[u8; 4] = b"JSON";
const BINARY_CHUNK: &[u8; 4] = b"BIN\0";
const HEADER_BYTES: usize = 12;

#[derive(Default)]
pub(super) struct Document {
    pub root: Root,
    binary: Vec<u8>,
}

impl Document {
    /// Adds a buffer view of `bytes`, with the stride, the target and the name of `like`.
    pub fn push_view(&mut self, bytes: &[u8], like: View) -> Index<View> {
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        let byte_offset = Some(self.binary.len().into());
        self.binary.extend_from_slice(bytes);
        self.root.push(View { buffer: Index::new(0), byte_offset, byte_length: bytes.len().into(), ..like })
    }

    /// Adds `count` items as a view, and gives an accessor for them that is not yet in the document.
    fn accessor(
        &mut self,
        bytes: &[u8],
        target: Target,
        count: usize,
        component: ComponentType,
        kind: Type,
    ) -> Accessor {
        let view = View {
            buffer: Index::new(0),
            byte_length: bytes.len().into(),
            byte_offset: None,
            byte_stride: None,
            name: None,
            target: Some(Valid(target)),
            extensions: None,
            extras: None,
        };
        Accessor {
            buffer_view: Some(self.push_view(bytes, view)),
            byte_offset: None,
            count: count.into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(kind),
            min: None,
            max: None,
            name: None,
            normalized: false,
            sparse: None,
            extensions: None,
            extras: None,
        }
    }

    /// Adds an accessor for an attribute of vertices, of three or four numbers each.
    pub fn push_vectors<const N: usize>(&mut self, vectors: &[[f32; N]]) -> Index<Accessor> {
        let bytes: Vec<u8> = vectors.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect();
        let kind = if N == 3 { Type::Vec3 } else { Type::Vec4 };
        let accessor = self.accessor(&bytes, Target::ArrayBuffer, vectors.len(), ComponentType::F32, kind);
        let bound = |pick: fn(f32, f32) -> f32| -> Value {
            (0..N).map(|k| vectors.iter().map(|vector| vector[k]).reduce(pick)).collect()
        };
        self.root.push(Accessor { min: Some(bound(f32::min)), max: Some(bound(f32::max)), ..accessor })
    }

    pub fn push_indices(&mut self, indices: &[u32]) -> Index<Accessor> {
        let bytes: Vec<u8> = indices.iter().flat_map(|index| index.to_le_bytes()).collect();
        let accessor = self.accessor(
            &bytes,
            Target::ElementArrayBuffer,
            indices.len(),
            ComponentType::U32,
            Type::Scalar,
        );
        self.root.push(accessor)
    }

    /// The file, whose scene has these nodes.
    pub fn finish(mut self, nodes: Vec<Index<Node>>) -> Result<Vec<u8>> {
        self.root.scene = Some(self.root.push(Scene { nodes, name: None, extensions: None, extras: None }));
        if !self.binary.is_empty() {
            let byte_length = self.binary.len().into();
            self.root.push(Buffer { byte_length, name: None, uri: None, extensions: None, extras: None });
        }
        self.root.asset = Asset { generator: Some("nutwfc".to_owned()), ..Asset::default() };
        let length = |bytes: usize| {
            u32::try_from(bytes)
                .map(u32::to_le_bytes)
                .map_err(|_| Error::input("a .glb holds at most 4 GB; use a smaller grid"))
        };
        let mut file = [&MAGIC[..], &2_u32.to_le_bytes(), &[0; 4]].concat();
        let text = self.root.to_vec().map_err(Error::internal)?;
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

/// The parts that a tile can use. `gltf_json` is stricter than glTF about the others, and about an empty scene.
fn parse(text: &[u8]) -> serde_json::Result<Root> {
    let mut json: serde_json::Map<String, Value> = serde_json::from_slice(text)?;
    json.retain(|list, _| !["animations", "cameras", "extensions", "skins"].contains(&list.as_str()));
    let scenes = json.get_mut("scenes").and_then(Value::as_array_mut).into_iter().flatten();
    for scene in scenes.filter_map(Value::as_object_mut) {
        scene.entry("nodes").or_insert(json!([]));
    }
    json.entry("asset").or_insert(json!({ "version": "2.0" }));
    Root::from_str(&Value::Object(json).to_string())
}

/// The description and the binary data of a .glb.
pub(super) fn unpack(file: &[u8]) -> Result<(Root, &[u8])> {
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
    let root = parse(text).map_err(|error| Error::input(format!("its JSON is damaged: {error}")))?;
    Ok((root, chunk(rest, BINARY_CHUNK).map_or(&[], |found| found.0)))
}
