//! Taking a tile's own model into the scene. Its meshes, materials and textures are copied once, and its nodes for
//! each tile that is placed. Animations, skins, cameras and lights are left out.

use serde_json::{Map, Value};

use super::document::{Document, unpack};
use crate::base::error::{Error, Result, refuse};

/// The lists that are copied whole, each after those that it refers to.
const COPIED: [&str; 7] =
    ["bufferViews", "accessors", "images", "samplers", "textures", "materials", "meshes"];
/// Nodes lie no deeper than this in each other.
const DEEPEST: usize = 128;

/// A node, without its children's numbers.
struct Node {
    fields: Value,
    children: Vec<Node>,
}

pub(super) struct Model(Vec<Node>);

/// Whether an extension means the same in another file, so that it can be copied as it is.
fn is_kept(extension: &str) -> bool {
    let is_material = extension.starts_with("KHR_materials_") && extension != "KHR_materials_variants";
    is_material || ["KHR_texture_transform", "KHR_mesh_quantization", "EXT_texture_webp"].contains(&extension)
}

fn list<'a>(json: &'a Value, name: &str) -> &'a [Value] {
    json[name].as_array().map_or(&[], Vec::as_slice)
}

fn damaged(what: &str) -> Error {
    Error::input(format!("the file is damaged: one of its {what} is malformed or missing"))
}

/// Changes the numbers in one file into those of the document.
struct Renumbering<'a> {
    json: &'a Value,
    /// Where each of the `COPIED` lists starts in the document.
    starts: [usize; 7],
}

impl Renumbering<'_> {
    fn shift(&self, number: &mut Value, name: &str) -> Result<()> {
        let own = number
            .as_u64()
            .filter(|&own| own < list(self.json, name).len() as u64)
            .ok_or_else(|| damaged(name))?;
        let start = COPIED.iter().position(|&copied| copied == name).map_or(0, |place| self.starts[place]);
        *number = (start as u64 + own).into();
        Ok(())
    }

    /// `owner` is the key under which `value` lies.
    fn apply(&self, value: &mut Value, owner: &str) -> Result<()> {
        let fields = match value {
            Value::Array(items) => return items.iter_mut().try_for_each(|item| self.apply(item, owner)),
            Value::Object(fields) => fields,
            _ => return Ok(()),
        };
        fields.retain(|key, _| match owner {
            "extensions" => is_kept(key),
            "attributes" => !key.starts_with("JOINTS_") && !key.starts_with("WEIGHTS_"),
            _ => true,
        });
        for (key, field) in fields.iter_mut().filter(|entry| entry.0 != "extras") {
            match key.as_str() {
                _ if matches!(owner, "attributes" | "targets") => self.shift(field, "accessors")?,
                "indices" if owner == "primitives" => self.shift(field, "accessors")?,
                "index" if owner.ends_with("Texture") => self.shift(field, "textures")?,
                "bufferView" => self.shift(field, "bufferViews")?,
                "source" => self.shift(field, "images")?,
                "sampler" => self.shift(field, "samplers")?,
                "material" => self.shift(field, "materials")?,
                "mesh" => self.shift(field, "meshes")?,
                "uri" if !field.as_str().is_some_and(|uri| uri.starts_with("data:")) => {
                    refuse!("it names another file, {field}; export it with its textures packed in")
                }
                _ => self.apply(field, key)?,
            }
        }
        Ok(())
    }

    /// `unused` has the nodes that no other has taken as a child, so that no ring of them is followed.
    fn node(&self, number: &Value, unused: &mut [Option<&Value>], depth: usize) -> Result<Node> {
        let own = number.as_u64().and_then(|number| unused.get_mut(number as usize)?.take());
        let own = own.filter(|_| depth < DEEPEST).ok_or_else(|| damaged("nodes"))?;
        let wanted = ["name", "mesh", "matrix", "translation", "rotation", "scale", "extras"];
        let fields: Map<_, _> =
            wanted.into_iter().filter_map(|key| Some((key.to_owned(), own.get(key)?.clone()))).collect();
        let mut fields = fields.into();
        self.apply(&mut fields, "nodes")?;
        let children = list(own, "children").iter().map(|child| self.node(child, unused, depth + 1));
        Ok(Node { fields, children: children.collect::<Result<_>>()? })
    }
}

impl Model {
    pub fn import(file: &[u8], document: &mut Document) -> Result<Self> {
        let (json, binary) = unpack(file)?;
        let names = |name: &str| list(&json, name).iter().filter_map(Value::as_str);
        if let Some(name) = names("extensionsRequired").find(|name| !is_kept(name)) {
            refuse!("it needs the extension {name}; export it without compression");
        } else if list(&json, "buffers").iter().any(|buffer| buffer.get("uri").is_some()) {
            refuse!("its data is in another file; export it as one .glb");
        }
        for kind in ["extensionsUsed", "extensionsRequired"] {
            names(kind).filter(|name| is_kept(name)).for_each(|name| document.mention(kind, name));
        }
        let renumbering = Renumbering { json: &json, starts: COPIED.map(|name| document.len(name)) };
        for (name, item) in
            COPIED.into_iter().flat_map(|name| list(&json, name).iter().map(move |item| (name, item)))
        {
            let mut item = Some(item.clone()).filter(Value::is_object).ok_or_else(|| damaged(name))?;
            renumbering.apply(&mut item, name)?;
            if name != "bufferViews" {
                document.push(name, item);
                continue;
            }
            let [start, length] =
                ["byteOffset", "byteLength"].map(|key| item[key].as_u64().unwrap_or(0) as usize);
            let bytes =
                binary.get(start..).and_then(|rest| rest.get(..length)).ok_or_else(|| damaged(name))?;
            document.push_view(bytes, item);
        }
        let mut unused: Vec<Option<&Value>> = list(&json, "nodes").iter().map(Some).collect();
        let roots = list(&json["scenes"][json["scene"].as_u64().unwrap_or(0) as usize], "nodes");
        if roots.is_empty() {
            refuse!("its scene is empty");
        }
        roots.iter().map(|root| renumbering.node(root, &mut unused, 0)).collect::<Result<_>>().map(Self)
    }

    /// Adds a copy of its nodes, and gives the numbers of the outermost.
    pub fn place(&self, document: &mut Document) -> Vec<usize> {
        self.0.iter().map(|node| node.place(document)).collect()
    }
}

impl Node {
    fn place(&self, document: &mut Document) -> usize {
        let mut fields = self.fields.clone();
        if !self.children.is_empty() {
            fields["children"] = self.children.iter().map(|child| child.place(document)).collect();
        }
        document.push("nodes", fields)
    }
}
