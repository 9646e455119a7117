//! Taking a tile's own model into the scene. Its meshes, materials and textures are copied once, and its nodes for
//! each tile that is placed. Animations, skins, cameras and lights are left out.

use gltf_json::mesh::Semantic;
use gltf_json::validation::Checked::{Invalid, Valid};
use gltf_json::{Index, Material, Node, Root, texture};
use serde_json::{Map, Value};

use super::document::{Document, unpack};
use crate::base::error::{Error, Result, refuse};

/// Nodes lie no deeper than this in each other.
const DEEPEST: usize = 128;

/// A node, with its children in place of their numbers.
struct Tree {
    node: Node,
    children: Vec<Tree>,
}

pub(super) struct Model(Vec<Tree>);

/// Whether an extension means the same in another file, so that it can be copied as it is.
fn is_kept(extension: &str) -> bool {
    let is_material = extension.starts_with("KHR_materials_") && extension != "KHR_materials_variants";
    is_material || ["KHR_texture_transform", "KHR_mesh_quantization", "EXT_texture_webp"].contains(&extension)
}

fn damaged(what: &str) -> Error {
    Error::input(format!("the file is damaged: one of its {what} is malformed or missing"))
}

/// Where one of a file's lists lies in the document's.
struct Span {
    name: &'static str,
    start: usize,
    len: usize,
}

impl Span {
    fn of<T>(name: &'static str, in_document: &[T], in_file: &[T]) -> Self {
        Self { name, start: in_document.len(), len: in_file.len() }
    }

    fn moved(&self, number: usize) -> Result<u32> {
        if number < self.len { Ok((self.start + number) as u32) } else { Err(damaged(self.name)) }
    }

    fn shift<'a, T: 'a>(&self, indices: impl IntoIterator<Item = &'a mut Index<T>>) -> Result<()> {
        for index in indices {
            *index = Index::new(self.moved(index.value())?);
        }
        Ok(())
    }

    /// For a number in an extension, which has no type.
    fn shift_untyped(&self, number: &mut Value) -> Result<()> {
        *number = self.moved(number.as_u64().ok_or_else(|| damaged(self.name))? as usize)?.into();
        Ok(())
    }
}

/// Changes the numbers in one file into those of the document.
struct Renumbering {
    views: Span,
    accessors: Span,
    images: Span,
    samplers: Span,
    textures: Span,
    materials: Span,
    meshes: Span,
}

impl Renumbering {
    fn new(document: &Root, file: &Root) -> Self {
        Self {
            views: Span::of("bufferViews", &document.buffer_views, &file.buffer_views),
            accessors: Span::of("accessors", &document.accessors, &file.accessors),
            images: Span::of("images", &document.images, &file.images),
            samplers: Span::of("samplers", &document.samplers, &file.samplers),
            textures: Span::of("textures", &document.textures, &file.textures),
            materials: Span::of("materials", &document.materials, &file.materials),
            meshes: Span::of("meshes", &document.meshes, &file.meshes),
        }
    }

    fn apply(&self, file: &mut Root) -> Result<()> {
        for accessor in &mut file.accessors {
            self.views.shift(&mut accessor.buffer_view)?;
            if let Some(sparse) = &mut accessor.sparse {
                self.views.shift([&mut sparse.indices.buffer_view, &mut sparse.values.buffer_view])?;
            }
            accessor.extensions = None;
        }
        for image in &mut file.images {
            if let Some(uri) = image.uri.as_ref().filter(|uri| !uri.starts_with("data:")) {
                refuse!("it names another file, {uri:?}; export it with its textures packed in");
            }
            self.views.shift(&mut image.buffer_view)?;
            image.extensions = None;
        }
        for texture in &mut file.textures {
            self.samplers.shift(&mut texture.sampler)?;
            // One whose picture is in an extension alone has no source.
            self.images
                .shift(Some(&mut texture.source).filter(|source| source.value() != u32::MAX as usize))?;
            self.extensions(texture.extensions.as_mut().map(|all| &mut all.others))?;
        }
        file.materials.iter_mut().try_for_each(|material| self.material(material))?;
        for mesh in &mut file.meshes {
            mesh.extensions = None;
            for primitive in &mut mesh.primitives {
                primitive.extensions = None;
                let attributes = &mut primitive.attributes;
                attributes.retain(|name, _| {
                    !matches!(name, Invalid | Valid(Semantic::Joints(_) | Semantic::Weights(_)))
                });
                self.accessors.shift(attributes.values_mut().chain(&mut primitive.indices))?;
                self.materials.shift(&mut primitive.material)?;
                for target in primitive.targets.iter_mut().flatten() {
                    self.accessors.shift(
                        [&mut target.positions, &mut target.normals, &mut target.tangents]
                            .into_iter()
                            .flatten(),
                    )?;
                }
            }
        }
        Ok(())
    }

    fn material(&self, material: &mut Material) -> Result<()> {
        let surface = &mut material.pbr_metallic_roughness;
        surface.extensions = None;
        let plain = [
            &mut surface.base_color_texture,
            &mut surface.metallic_roughness_texture,
            &mut material.emissive_texture,
        ];
        for texture::Info { index, extensions, .. } in plain.into_iter().flatten() {
            self.textures.shift([index])?;
            self.extensions(extensions.as_mut().map(|all| &mut all.others))?;
        }
        if let Some(normals) = &mut material.normal_texture {
            self.textures.shift([&mut normals.index])?;
            self.extensions(normals.extensions.as_mut().map(|all| &mut all.others))?;
        }
        if let Some(occlusion) = &mut material.occlusion_texture {
            self.textures.shift([&mut occlusion.index])?;
            self.extensions(occlusion.extensions.as_mut().map(|all| &mut all.others))?;
        }
        self.extensions(material.extensions.as_mut().map(|all| &mut all.others))
    }

    /// Drops the extensions that are not kept. The others name a picture as `source`, or textures as `...Texture`.
    fn extensions(&self, extensions: Option<&mut Map<String, Value>>) -> Result<()> {
        let Some(extensions) = extensions else { return Ok(()) };
        extensions.retain(|name, _| is_kept(name));
        for (key, field) in extensions.values_mut().filter_map(Value::as_object_mut).flatten() {
            if key == "source" {
                self.images.shift_untyped(field)?;
            } else if key.ends_with("Texture") {
                self.textures.shift_untyped(field.get_mut("index").ok_or_else(|| damaged("textures"))?)?;
                self.extensions(field.get_mut("extensions").and_then(Value::as_object_mut))?;
            }
        }
        Ok(())
    }

    /// `unused` has the nodes that no other has taken as a child, so that no ring of them is followed.
    fn tree(&self, root: Index<Node>, unused: &mut [Option<Node>], depth: usize) -> Result<Tree> {
        let found = unused.get_mut(root.value()).and_then(Option::take).filter(|_| depth < DEEPEST);
        let found = found.ok_or_else(|| damaged("nodes"))?;
        let mut node = Node { camera: None, skin: None, weights: None, extensions: None, ..found };
        self.meshes.shift(&mut node.mesh)?;
        let children =
            node.children.take().into_iter().flatten().map(|child| self.tree(child, unused, depth + 1));
        Ok(Tree { children: children.collect::<Result<_>>()?, node })
    }
}

impl Model {
    pub fn import(bytes: &[u8], document: &mut Document) -> Result<Self> {
        let (mut file, binary) = unpack(bytes)?;
        if let Some(name) = file.extensions_required.iter().find(|name| !is_kept(name)) {
            refuse!("it needs the extension {name}; export it without compression");
        } else if file.buffers.iter().any(|buffer| buffer.uri.is_some()) {
            refuse!("its data is in another file; export it as one .glb");
        }
        let renumbering = Renumbering::new(&document.root, &file);
        renumbering.apply(&mut file)?;
        // Writing it is the one way to learn of a value that glTF has no name for.
        file.to_vec().map_err(|_| damaged("accessors, samplers, materials or meshes"))?;
        for mut view in file.buffer_views {
            let start = view.byte_offset.map_or(0, |offset| offset.0 as usize);
            let bytes = binary.get(start..).and_then(|rest| rest.get(..view.byte_length.0 as usize));
            view.extensions = None;
            document.push_view(bytes.ok_or_else(|| damaged("bufferViews"))?, view);
        }
        let root = &mut document.root;
        mention(&mut root.extensions_used, file.extensions_used);
        mention(&mut root.extensions_required, file.extensions_required);
        root.accessors.extend(file.accessors);
        root.images.extend(file.images);
        root.samplers.extend(file.samplers);
        root.textures.extend(file.textures);
        root.materials.extend(file.materials);
        root.meshes.extend(file.meshes);

        let scene = file.scenes.get(file.scene.map_or(0, |scene| scene.value()));
        let Some(scene) = scene.filter(|scene| !scene.nodes.is_empty()) else {
            refuse!("its scene is empty")
        };
        let mut unused: Vec<Option<Node>> = file.nodes.into_iter().map(Some).collect();
        scene
            .nodes
            .iter()
            .map(|&root| renumbering.tree(root, &mut unused, 0))
            .collect::<Result<_>>()
            .map(Self)
    }

    /// Adds a copy of its nodes, and gives the numbers of the outermost.
    pub fn place(&self, document: &mut Document) -> Vec<Index<Node>> {
        self.0.iter().map(|tree| tree.place(document)).collect()
    }
}

/// Adds to a list of extensions those that are kept, and not yet in it.
fn mention(list: &mut Vec<String>, names: Vec<String>) {
    for name in names {
        if is_kept(&name) && !list.contains(&name) {
            list.push(name);
        }
    }
}

impl Tree {
    fn place(&self, document: &mut Document) -> Index<Node> {
        let children: Vec<_> = self.children.iter().map(|child| child.place(document)).collect();
        let children = Some(children).filter(|children| !children.is_empty());
        document.root.push(Node { children, ..self.node.clone() })
    }
}
