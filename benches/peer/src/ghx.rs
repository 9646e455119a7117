//! The same work, given to `ghx_proc_gen`. It takes tile sets in 2D and 3D, and no samples.

use ghx_proc_gen::generator::RngMode;
use ghx_proc_gen::generator::builder::GeneratorBuilder;
use ghx_proc_gen::generator::model::ModelCollection;
use ghx_proc_gen::generator::rules::{Rules, RulesBuilder};
use ghx_proc_gen::generator::socket::{Socket, SocketCollection, SocketsCartesian2D, SocketsCartesian3D};
use ghx_proc_gen::ghx_grid::cartesian::coordinates::CartesianCoordinates;
use ghx_proc_gen::ghx_grid::cartesian::grid::CartesianGrid;

use crate::Result;
use crate::tiles::TileTable;

/// It starts again after a contradiction. As for the `wfc` crate, ten attempts in all.
const RETRIES: u32 = 9;

/// A socket for each face of each state: for each axis, the higher face and the lower.
fn sockets(table: &TileTable) -> (SocketCollection, Vec<[[Socket; 2]; 3]>) {
    let mut sockets = SocketCollection::new();
    let faces: Vec<_> =
        table.states.iter().map(|_| [(); 3].map(|()| [sockets.create(), sockets.create()])).collect();
    for (state, its_faces) in table.states.iter().zip(&faces) {
        for (axis, after) in state.after.iter().enumerate() {
            sockets.add_connection(its_faces[axis][0], after.iter().map(|&other| faces[other][axis][1]));
        }
    }
    (sockets, faces)
}

fn generate<C: CartesianCoordinates>(rules: Rules<C>, grid: CartesianGrid<C>, seed: u64) -> Result<bool> {
    let builder = GeneratorBuilder::new().with_rules(rules).with_grid(grid).with_max_retry_count(RETRIES);
    Ok(builder.with_rng(RngMode::Seeded(seed)).build()?.generate_grid().is_ok())
}

pub fn solve(table: &TileTable, side: u32, seed: u64) -> Result<bool> {
    let (sockets, faces) = sockets(table);
    let [wraps_x, wraps_y, wraps_z] = table.wraps;
    let weighted = faces.into_iter().zip(table.states.iter().map(|state| state.weight as f32));
    if table.depth == 1 {
        let mut models = ModelCollection::new();
        for ([[x_pos, x_neg], [y_pos, y_neg], _], weight) in weighted {
            models.create(SocketsCartesian2D::Simple { x_pos, x_neg, y_pos, y_neg }).with_weight(weight);
        }
        let rules = RulesBuilder::new_cartesian_2d(models, sockets).build()?;
        return generate(rules, CartesianGrid::new_cartesian_2d(side, side, wraps_x, wraps_y), seed);
    }
    let mut models = ModelCollection::new();
    for ([[x_pos, x_neg], [y_pos, y_neg], [z_pos, z_neg]], weight) in weighted {
        models
            .create(SocketsCartesian3D::Simple { x_pos, x_neg, y_pos, y_neg, z_pos, z_neg })
            .with_weight(weight);
    }
    let rules = RulesBuilder::new_cartesian_3d(models, sockets).build()?;
    generate(rules, CartesianGrid::new_cartesian_3d(side, side, table.depth, wraps_x, wraps_y, wraps_z), seed)
}
