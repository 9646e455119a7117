//! The chunks of a .vox. The `dot_vox` crate reads their contents, but it forgets the ids of nodes and layers,
//! drops a damaged chunk in silence, and recurses without bound. So it is given only the chunks that we use,
//! and what it returns is checked against them.

use dot_vox::{DotVoxData, Layer, SceneNode};
use rustc_hash::FxHashMap;

use crate::base::error::{Error, Result, refuse};
use crate::files::disk::guarded;

/// A chunk starts with its name, the length of its content and the length of its children.
const CHUNK_HEAD: usize = 12;
/// A file starts with `VOX `, its version, and the head of the chunk `MAIN`.
const FILE_HEAD: usize = 8 + CHUNK_HEAD;
const PALETTE_BYTES: usize = 4 * 256;

/// What a file holds.
pub(super) struct Contents {
    pub models: Vec<dot_vox::Model>,
    pub palette: Vec<dot_vox::Color>,
    pub nodes: FxHashMap<u32, SceneNode>,
    pub layers: FxHashMap<u32, Layer>,
}

struct Chunk<'a> {
    name: &'a [u8],
    content: &'a [u8],
    children: &'a [u8],
}

fn damaged(cause: &str) -> Error {
    Error::input(format!("this MagicaVoxel file is damaged: {cause}; export it again"))
}

fn number_at(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// Takes the first chunk off `bytes`.
fn take_chunk<'a>(bytes: &mut &'a [u8]) -> Result<Chunk<'a>> {
    let mut take = || {
        let head = bytes.split_off(..CHUNK_HEAD)?;
        let content = bytes.split_off(..number_at(head, 4)? as usize)?;
        let children = bytes.split_off(..number_at(head, 8)? as usize)?;
        Some(Chunk { name: &head[..4], content, children })
    };
    take().ok_or_else(|| damaged("it is cut short"))
}

fn put_chunk(file: &mut Vec<u8>, name: &[u8], content: &[u8]) {
    file.extend(name);
    file.extend((content.len() as u32).to_le_bytes());
    file.extend([0; 4]);
    file.extend(content);
}

/// The content of an `XYZI` chunk, less the voxels of colour 0, which is empty space.
fn solid_voxels(content: &[u8]) -> Option<Vec<u8>> {
    let listed = content.get(4..)?.as_chunks::<4>().0.get(..number_at(content, 0)? as usize)?;
    let solid = || listed.iter().filter(|[_, _, _, color]| *color != 0);
    let mut content = (solid().count() as u32).to_le_bytes().to_vec();
    content.extend(solid().flatten());
    Some(content)
}

pub(super) fn parse(bytes: &[u8]) -> Result<Contents> {
    if !bytes.starts_with(b"VOX ") || bytes.get(8..12) != Some(b"MAIN") {
        refuse!("this is not a MagicaVoxel file");
    }
    let mut rest = take_chunk(&mut &bytes[8..])?.children;
    let mut used = bytes[..FILE_HEAD].to_vec();
    let mut node_ids = Vec::new();
    let mut layer_ids = Vec::new();
    let mut size = None;
    let mut models = 0;
    while !rest.is_empty() {
        let Chunk { name, content, .. } = take_chunk(&mut rest)?;
        let id = || number_at(content, 0).ok_or_else(|| damaged("a node or a layer has no id"));
        match name {
            b"SIZE" => size = content.get(..12),
            b"XYZI" => {
                let voxels =
                    solid_voxels(content).ok_or_else(|| damaged("a model lacks some of its voxels"))?;
                put_chunk(&mut used, b"SIZE", size.take().ok_or_else(|| damaged("a model has no size"))?);
                put_chunk(&mut used, name, &voxels);
                models += 1;
            }
            b"RGBA" => {
                let colors = content.get(..PALETTE_BYTES).unwrap_or(content).as_chunks::<4>().0;
                put_chunk(&mut used, name, colors.as_flattened());
            }
            b"nTRN" | b"nGRP" | b"nSHP" => {
                node_ids.push(id()?);
                put_chunk(&mut used, name, content);
            }
            b"LAYR" => {
                layer_ids.push(id()?);
                put_chunk(&mut used, name, content);
            }
            // Materials, cameras and the order in which the editor shows the palette change no voxel.
            _ => {}
        }
    }
    let children = (used.len() - FILE_HEAD) as u32;
    used[12..16].fill(0);
    used[16..FILE_HEAD].copy_from_slice(&children.to_le_bytes());

    let data: DotVoxData = guarded(|| dot_vox::load_bytes(&used).map_err(damaged))?;
    if data.models.len() != models {
        return Err(damaged("a model cannot be read"));
    }
    Ok(Contents {
        models: data.models,
        palette: data.palette,
        nodes: by_id(node_ids, data.scenes, "node")?,
        layers: by_id(layer_ids, data.layers, "layer")?,
    })
}

fn by_id<T>(ids: Vec<u32>, items: Vec<T>, kind: &str) -> Result<FxHashMap<u32, T>> {
    let count = ids.len();
    if items.len() != count {
        return Err(damaged(&format!("a {kind} cannot be read")));
    }
    let items: FxHashMap<u32, T> = ids.into_iter().zip(items).collect();
    if items.len() != count {
        return Err(damaged(&format!("two {kind}s have one id")));
    }
    Ok(items)
}
