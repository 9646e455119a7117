//! `chunk`: a window of an endless world.

use std::time::Instant;

use super::args::ChunkArgs;
use super::output::{self, Destination};
use super::solve::on_threads;
use super::{Context, Exit, terminal};
use crate::base::budget::unless_stopped;
use crate::base::error::{Result, refuse};
use crate::draw::scene::Scene;
use crate::files::answer::{Answer, head};
use crate::solve::options::random_seed;
use crate::solve::world::World;
use crate::solve::world::options::WorldOptions;

pub(super) fn chunk(context: &Context, args: &ChunkArgs) -> Result<Exit> {
    let numbers: Option<Vec<i64>> = args.at.split(',').map(|number| number.trim().parse().ok()).collect();
    let (at, is_side_scroller) = match numbers.as_deref() {
        Some(&[x]) => ([x, 0], true),
        Some(&[x, y]) => ([x, y], false),
        _ => refuse!(
            "--at {}: give X,Y, such as -64,128; or X alone for a world that is endless only in x",
            args.at
        ),
    };
    let start = Instant::now();
    let (problem, reader) = args.input.problem(context)?;
    let destination = Destination::new(&args.output, None, &reader)?;
    let seed = args.seed.unwrap_or_else(random_seed);
    let options = WorldOptions {
        is_side_scroller,
        base_side: args.base,
        box_side: args.box_side,
        timeout: args.timeout,
        ..WorldOptions::new().seed(seed).cancel(context.cancel.clone())
    };
    let world = terminal::with_progress("seeking a base", |_| {
        on_threads(args.jobs, || World::new(&problem, &options))
    });
    let Some(world) = unless_stopped(world)? else {
        let json = || Answer { fields: head("unknown", problem.size, seed), solution: None }.to_json();
        context.report(json, || "unknown: the search for a base was stopped".to_owned())?;
        return Ok(Exit::Unknown);
    };
    terminal::warn(world.warnings());
    let [width, height, _] = problem.size.lengths();
    let window =
        terminal::with_progress("solving", |_| on_threads(args.jobs, || world.window(at, [width, height])))?;
    let seconds = start.elapsed().as_secs_f64();

    let is_shown = args.output.outputs.is_empty()
        && output::can_preview(context, problem.size.extent(), &problem.topology);
    let scene = (is_shown || destination.wants_scene()).then(|| Scene::of_window(&window)).transpose()?;
    let written = destination.write(seed, &|out| window.write_json(out), scene.as_ref(), &[])?;
    if context.json {
        return terminal::print_json(&|out| window.write_json(out)).map(|()| Exit::Success);
    }

    let preview =
        scene.as_ref().filter(|_| is_shown).map(|scene| output::preview(context, scene)).unwrap_or_default();
    let likeness = output::likeness(window.solution());
    let census = output::census(window.solution().census());
    let text = format!(
        "{preview}solved {} at {} with seed {seed}, a base of {} and boxes of {} in {seconds:.3} s{likeness}: {census}\n{}",
        problem.size,
        args.at,
        world.base_side(),
        world.box_side(),
        output::wrote(&written)
    );
    terminal::print(&text, "").map(|()| Exit::Success)
}
