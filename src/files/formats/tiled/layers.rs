//! A map's tree of layers: which are learned, which are kept, and how each is drawn.

use std::path::Path;

use super::cells::{Chunk, Decoder};
use super::images::{Images, color};
use super::paths;
use crate::base::error::{Error, Result, refuse};
use crate::files::formats::SampleOptions;
use crate::problem::art::Color;
use crate::problem::stamp::element::Element;
use crate::problem::stamp::map::{ImageLayer, ObjectLayer, Style, TileLayer};

/// The farthest that a layer may be offset, in pixels.
const FARTHEST: f64 = 1e9;

#[derive(Default)]
pub(super) struct Layers {
    pub tiles: Vec<TileLayer>,
    /// The cells of each of `tiles`.
    pub chunks: Vec<Vec<Chunk>>,
    pub images: Vec<ImageLayer>,
    pub objects: Vec<ObjectLayer>,
}

/// What a layer inherits from the groups that it is in.
struct Group {
    /// Their names, each followed by `/`.
    path: String,
    style: Style,
    wanted: bool,
}

struct Walk<'a, 'b> {
    images: &'a mut Images<'b>,
    folder: &'a Path,
    wanted: &'a [String],
    keeps_objects: bool,
    decoder: Decoder,
    map_size: [u32; 2],
    found: Layers,
    /// Every name by which tile layers can be asked for.
    names: Vec<String>,
    /// The object layers that are not kept.
    left_out: Vec<String>,
}

/// Takes the cells out of `map`, along with its objects and the tile layers that `options` do not name.
/// Naming a group asks for all that is in it, and naming nothing asks for every layer.
pub(super) fn take(
    map: &mut Element,
    options: &SampleOptions,
    images: &mut Images<'_>,
    folder: &Path,
) -> Result<Layers> {
    let wanted = &options.layers[..];
    let mut walk = Walk {
        keeps_objects: options.layered.is_some(),
        decoder: Decoder { limits: images.reader.limits, cells_so_far: 0 },
        map_size: [map.number("width")?.unwrap_or(0), map.number("height")?.unwrap_or(0)],
        images,
        folder,
        wanted,
        found: Layers::default(),
        names: Vec::new(),
        left_out: Vec::new(),
    };
    walk.group(map, &Group { path: String::new(), style: Style::PLAIN, wanted: wanted.is_empty() })?;
    if let Some(name) = wanted.iter().find(|name| !walk.names.contains(name)) {
        return Err(Error::unknown("tile layer", name, walk.names.iter().map(String::as_str)));
    }
    if walk.found.tiles.is_empty() {
        refuse!("there is no tile layer to learn from; paint one in Tiled");
    }
    if !walk.left_out.is_empty() {
        walk.images.warn(format!(
            "object layers are left out: {}; --layered brings their objects along",
            walk.left_out.join(", ")
        ));
    }
    Ok(walk.found)
}

impl Walk<'_, '_> {
    fn group(&mut self, element: &mut Element, group: &Group) -> Result<()> {
        for mut child in std::mem::take(&mut element.children) {
            if self.keeps(&mut child, group)? {
                element.children.push(child);
            }
        }
        Ok(())
    }

    /// Reads one child of a group, and says whether it belongs in a result.
    fn keeps(&mut self, element: &mut Element, group: &Group) -> Result<bool> {
        let path = format!("{}{}", group.path, element.name());
        match element.tag.as_str() {
            "objectgroup" if self.keeps_objects => self.object_layer(element, group)?,
            "objectgroup" => {
                self.left_out.push(format!("{path:?}"));
                return Ok(false);
            }
            "group" => {
                let wanted = self.is_wanted(element, &path, group);
                let style = style(element, &group.style)?;
                self.group(element, &Group { path: path + "/", style, wanted })?;
            }
            "layer" => {
                if !self.is_wanted(element, &path, group) {
                    return Ok(false);
                }
                self.found.chunks.push(self.decoder.chunks(element, self.map_size)?);
                self.found.tiles.push(TileLayer {
                    name: element.name().to_owned(),
                    style: style(element, &group.style)?,
                });
                self.note_blending(element);
                element.children.retain(|child| child.tag == "properties");
                element.remove("x");
                element.remove("y");
            }
            "imagelayer" => self.image_layer(element, group)?,
            _ => {}
        }
        Ok(true)
    }

    fn is_wanted(&mut self, element: &Element, path: &str, group: &Group) -> bool {
        self.names.push(element.name().to_owned());
        if path != element.name() {
            self.names.push(path.to_owned());
        }
        group.wanted || self.wanted.iter().any(|name| name == element.name() || name == path)
    }

    fn object_layer(&mut self, element: &mut Element, group: &Group) -> Result<()> {
        let objects = element.take_all("object").into_iter().map(|object| paths::rooted(object, self.folder));
        self.found.objects.push(ObjectLayer {
            objects: objects.collect(),
            name: element.name().to_owned(),
            level: self.found.tiles.len(),
            style: style(element, &group.style)?,
            is_top_down: element.get("draworder") != Some("index"),
        });
        Ok(())
    }

    fn image_layer(&mut self, element: &mut Element, group: &Group) -> Result<()> {
        // Before Tiled 0.15, x and y were its offset. Tiled still reads them whenever offsetx is absent.
        let old_offset = ["x", "y"].map(|name| element.remove(name).unwrap_or_else(|| "0".to_owned()));
        if element.get("offsetx").is_none() {
            element.set("offsetx", &old_offset[0]);
            element.set("offsety", &old_offset[1]);
        }
        let art = element.child("image").map(|image| self.images.load(image, self.folder)).transpose()?;
        self.found.images.push(ImageLayer {
            level: self.found.tiles.len(),
            art: art.flatten(),
            repeats: ["repeatx", "repeaty"].map(|name| element.flag(name).unwrap_or(false)),
            style: style(element, &group.style)?,
        });
        self.note_blending(element);
        Ok(())
    }

    fn note_blending(&mut self, layer: &Element) {
        if let Some(mode) = layer.get("mode").filter(|&mode| mode != "normal") {
            let name = layer.name();
            self.images.warn(format!(
                "our pictures ignore the blend mode {mode:?} of {name:?}; a saved map keeps it"
            ));
        }
    }
}

fn style(layer: &Element, group: &Style) -> Result<Style> {
    let measure = |name: &str, default: f64| match layer.number::<f64>(name)?.unwrap_or(default) {
        value if value.abs() <= FARTHEST => Ok(value),
        value => Err(layer.error(format!("{name} cannot be {value:e}; correct it in Tiled"))),
    };
    let tint = color(layer, "tintcolor")?.unwrap_or(Style::PLAIN.tint);
    let multiplied = |k: usize| ((u32::from(tint.0[k]) * u32::from(group.tint.0[k]) + 127) / 255) as u8;
    Ok(Style {
        visible: group.visible && layer.flag("visible").unwrap_or(true),
        opacity: group.opacity * measure("opacity", 1.0)?.clamp(0.0, 1.0),
        tint: Color([0, 1, 2, 3].map(multiplied)),
        offset: [group.offset[0] + measure("offsetx", 0.0)?, group.offset[1] + measure("offsety", 0.0)?],
    })
}
