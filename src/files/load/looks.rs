//! A tile's art and its model, from the files that it names.

use std::path::Path;

use super::OpenFile;
use crate::base::error::{Error, Result, refuse};
use crate::files::convert::At;
use crate::files::disk;
use crate::files::format::{ArtFormat, Format};
use crate::files::formats::models;
use crate::files::pack::Pack;
use crate::files::spec::{CellSpec, ModelsSpec, TileSpec};
use crate::kit::symmetry::symmetries;
use crate::model::orientation::cells_of;
use crate::problem::affine::{Vector, narrow};
use crate::problem::art::Art;
use crate::problem::geometry::{Size, bounds};
use crate::problem::lattice::Lattice;
use crate::problem::mesh::Mesh;
use crate::problem::surface::bounds_of;
use crate::problem::tile::Tile;

impl OpenFile<'_> {
    pub(super) fn add_looks(
        &mut self,
        tile: &mut Tile,
        spec: &TileSpec,
        models: &ModelsSpec,
        lattice: Lattice,
    ) -> Result<()> {
        if spec.crop_spacing.is_some() && spec.crop.is_none() {
            return Err(Error::input("it goes with `crop`").at("crop_spacing"));
        }
        if let Some(name) = &spec.art {
            tile.art = Some(self.art(&disk::beside(self.folder, name), spec, tile).at("art")?);
        }
        let Some(name) = &spec.mesh else {
            if spec.origin.is_some() || spec.crop.is_some() && spec.art.is_none() {
                refuse!("`origin` goes with `mesh`, and `crop` with `art` or `mesh`");
            }
            return Ok(());
        };
        let folder = models
            .folder
            .as_ref()
            .map_or_else(|| self.folder.to_owned(), |name| disk::beside(self.folder, name));
        let path = disk::beside(&folder, name);
        let cell = models.cell.map(|cell| match cell {
            CellSpec::Cube(across) => [across; 2],
            CellSpec::WithHeight(lengths) => lengths,
        });
        let origin = spec.origin.or(models.origin).unwrap_or_default();
        let size = self.box_of(tile, lattice);
        let mesh = match Format::of(&path).and_then(Format::for_art) {
            Some(format) => {
                let art = self.art(&path, spec, tile).at("mesh")?;
                self.mesh_of_art(tile, art, format, size, cell).at("mesh")?
            }
            None if spec.crop.is_some() && spec.art.is_none() => {
                return Err(Error::input("only a picture can be cropped").at("crop"));
            }
            None => {
                let remedy = "set `models.allow_outside = true`";
                let pack = Pack { folder, allows_outside: models.allow_outside, remedy };
                models::read(self.reader, &path, &pack).at("mesh")?
            }
        };
        let is_picture = Format::of(&path).and_then(Format::for_art) == Some(ArtFormat::Picture);
        let mesh =
            if is_picture { mesh } else { mesh.measured(cell.unwrap_or([1.0; 2]), origin).at("mesh")? };
        // Art tells orientations apart by itself.
        if models.find_symmetries && tile.symmetries.is_none() && tile.art.is_none() {
            self.reader.budget.check()?;
            tile.symmetries =
                Some(symmetries(&mesh, size[2], &lattice.turns(tile.rotations, tile.mirror), lattice));
        }
        tile.mesh = Some(mesh);
        Ok(())
    }

    /// The size of the box round a tile's cells. A malformed shape is refused when the problem is compiled.
    fn box_of(&self, tile: &Tile, lattice: Lattice) -> Vector {
        let cells = cells_of(&tile.shape, &self.reader.limits).unwrap_or_default();
        let middles = cells.into_iter().map(|cell| narrow(lattice.middle(cell.map(i64::from))));
        let [low, high] = bounds_of(middles).unwrap_or_default();
        let one = narrow([lattice.shape.size[0], lattice.shape.size[1], 1.0]);
        [0, 1, 2].map(|k| high[k] - low[k] + one[k])
    }

    /// Art spans the tile's box, which has this `size`, and is then the tile's art too. But where a `cell` is stated, a
    /// voxel is one unit of it.
    fn mesh_of_art(
        &mut self,
        tile: &mut Tile,
        art: Art,
        format: ArtFormat,
        size: Vector,
        cell: Option<[f64; 2]>,
    ) -> Result<Mesh> {
        let voxels = art.extent.map(|length| length as f32);
        let (mesh, spans_box) = match (format, cell) {
            (ArtFormat::Picture, _) => (models::of_picture(&tile.name, &art, size, self.reader)?, true),
            (ArtFormat::Vox, None) => (models::of_voxels(&tile.name, &art, size, self.reader)?, true),
            (ArtFormat::Vox, Some([across, height])) => {
                let spans_box = (0..3).all(|k| size[k] * narrow([across, across, height])[k] == voxels[k]);
                (models::of_voxels(&tile.name, &art, voxels, self.reader)?, spans_box)
            }
        };
        if spans_box {
            tile.art.get_or_insert(art);
        }
        Ok(mesh)
    }

    fn art(&mut self, path: &Path, spec: &TileSpec, tile: &Tile) -> Result<Art> {
        let art = self.reader.shared_art(path)?;
        let Some(crop) = spec.crop else { return Ok(art) };
        let fits =
            |k: usize| crop[k + 2] > 0 && i64::from(crop[k]) + i64::from(crop[k + 2]) <= art.extent[k].into();
        if !fits(0) || !fits(1) {
            refuse!(
                "a `crop` of {crop:?} does not lie within the picture, which is {}",
                Size::of(art.extent)
            );
        }
        let [x, y, width, height] = crop.map(|value| value as i32);
        let part = art.part([x, y, 0], [width, height, art.extent[2]]);
        let Some(spacing) = spec.crop_spacing else { return Ok(part) };
        let (_, [columns, rows, _]) = bounds(cells_of(&tile.shape, &self.reader.limits)?);
        part.closed_up([columns, rows], spacing).ok_or_else(|| {
            Error::input(format!("a `crop` of {width}x{height} is not {columns}x{rows} cells of one size with a `crop_spacing` of {spacing}"))
        })
    }
}
