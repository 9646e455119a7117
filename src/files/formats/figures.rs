//! The models of a scene, as `web/renderer/models.js` takes them.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use itertools::Itertools;
use serde_json::{Value, json};

use super::picture;
use crate::draw::look::Look;
use crate::draw::scene::Scene;
use crate::problem::affine::Affine;
use crate::problem::art::{Art, Color};
use crate::problem::surface::{Opacity, Paint, Surface};

/// Surface 0 is a white block. The others are those of some looks, in the order of the scene's.
pub(super) struct Figures<'a> {
    scene: &'a Scene,
    owners: Vec<&'a Look>,
}

fn share_a_surface(a: &Look, b: &Look) -> bool {
    match (&a.mesh, &b.mesh) {
        (Some(a), Some(b)) => std::ptr::eq(a.mesh.surface(), b.mesh.surface()),
        _ => std::ptr::eq(a, b),
    }
}

impl<'a> Figures<'a> {
    /// `None` unless the scene shows models, or hexagons with depth, which are drawn as models are.
    pub fn of(scene: &'a Scene) -> Option<Self> {
        let has_prisms = scene.is_solid() && !scene.topology.is_square();
        if !scene.shows_models() && !has_prisms {
            return None;
        }
        let mut owners: Vec<&Look> = Vec::new();
        for look in scene.looks.iter().filter(|look| look.mesh.is_some() || look.art.is_some()) {
            if !owners.iter().any(|owner| share_a_surface(owner, look)) {
                owners.push(look);
            }
        }
        Some(Self { scene, owners })
    }

    pub fn of_look(&self, look: &Look) -> Value {
        let owner = self.owners.iter().position(|owner| share_a_surface(owner, look));
        let Affine { rows, shift } =
            owner.map_or(Affine::NONE, |_| look.figure(self.scene.topology.lattice()).pose);
        json!({ "surface": owner.map_or(0, |owner| owner + 1), "rows": rows, "shift": shift, "isWhole": look.mesh.is_some() })
    }

    pub fn data(&self) -> Value {
        let lattice = self.scene.topology.lattice();
        let mut textures = Vec::new();
        let mut surfaces = vec![surface_data(&Surface::of_cell(lattice, Color::WHITE), &mut textures)];
        surfaces.extend(
            self.owners.iter().map(|look| surface_data(&look.figure(lattice).surface, &mut textures)),
        );
        let address = |texture: &Art| {
            format!(
                "data:image/png;base64,{}",
                STANDARD.encode(picture::write_png(texture).unwrap_or_default())
            )
        };
        let [across, _, height] = self.scene.cell_size();
        json!({ "surfaces": surfaces, "textures": textures.iter().map(address).collect_vec(), "rise": height / across })
    }
}

fn surface_data(surface: &Surface, textures: &mut Vec<Art>) -> Value {
    let mut number_of = |texture: &Art| {
        textures
            .iter()
            .position(|known| std::sync::Arc::ptr_eq(&known.pixels, &texture.pixels))
            .unwrap_or_else(|| {
                textures.push(texture.clone());
                textures.len() - 1
            })
    };
    let paint = |paint: &Paint| {
        let cutoff = match paint.opacity {
            Opacity::Ignored => Some(0),
            Opacity::Cutoff(least) => Some(least),
            Opacity::Blended => None,
        };
        let texture = paint.texture.as_ref().map(&mut number_of);
        json!({ "texture": texture, "wraps": paint.wraps.map(|wrap| wrap as u8), "cutoff": cutoff, "isTwoSided": paint.is_two_sided })
    };
    let paints = surface.paints.iter().map(paint).collect_vec();
    let mut bytes = Vec::new();
    for triangle in &surface.triangles {
        for corner in &triangle.corners {
            bytes.extend(corner.at.iter().chain(&corner.uv).flat_map(|value| value.to_le_bytes()));
            bytes.extend(corner.color.0);
        }
        bytes.extend(triangle.paint.to_le_bytes());
    }
    json!({ "triangles": STANDARD.encode(bytes), "paints": paints })
}
