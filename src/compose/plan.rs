//! The attachment tree of an assembly, and the order in which to solve it.

use itertools::Itertools;

use super::assembly::{Assembly, Component, Content};
use crate::base::error::{Error, Result, refuse};
use crate::problem::Problem;
use crate::problem::geometry::{DIRECTION_NAMES, Point, add, check_point};
use crate::problem::turn::Turn;

/// A box in the world.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub origin: Point,
    pub extent: Point,
}

impl Frame {
    /// How far two boxes share each axis; negative for a gap.
    pub fn overlap(self, other: Self) -> Point {
        let end = |frame: Self, k: usize| frame.origin[k] + frame.extent[k];
        [0, 1, 2].map(|k| end(self, k).min(end(other, k)) - self.origin[k].max(other.origin[k]))
    }

    /// The side of `parent` that this box is on, if sliding along one axis can bring their faces together.
    fn side_of(self, parent: Self) -> Option<usize> {
        let overlap = self.overlap(parent);
        let axis = [2, 1, 0].into_iter().min_by_key(|&axis| overlap[axis])?;
        let centre = |frame: Self| 2 * frame.origin[axis] + frame.extent[axis];
        (0..3)
            .all(|k| k == axis || overlap[k] > 0)
            .then(|| 2 * axis + usize::from(centre(self) < centre(parent)))
    }
}

/// One component. Steps are in the order of solving, and refer to each other by their place in it.
pub(super) struct Step<'a> {
    pub component: &'a Component,
    /// Its own problem, or that of the component that it copies.
    pub problem: &'a Problem,
    /// The step that it copies, and the reflection.
    pub source: Option<(usize, Turn)>,
    /// As written, before anything slides.
    pub frame: Frame,
    /// The parent, and the side of it that this lies on.
    pub parent: Option<(usize, usize)>,
}

pub(super) fn plan(assembly: &Assembly) -> Result<Vec<Step<'_>>> {
    steps(&assembly.components).map_err(|error| assembly.source.locate(error))
}

/// A component's name and problem, and its parent's name and the direction from that.
type Branch<'a> = (&'a str, &'a Problem, Option<(&'a str, &'static str)>);

impl Assembly {
    /// The attachment tree, in the order of solving.
    pub(crate) fn tree(&self) -> Result<Vec<Branch<'_>>> {
        let steps = plan(self)?;
        let resting =
            |(parent, side): (usize, usize)| (steps[parent].component.name.as_str(), DIRECTION_NAMES[side]);
        Ok(steps
            .iter()
            .map(|step| (step.component.name.as_str(), step.problem, step.parent.map(resting)))
            .collect())
    }
}

fn at(index: usize, key: &str) -> impl Fn(Error) -> Error {
    move |error| error.at(format!("components[{index}].{key}"))
}

fn find(components: &[Component], name: &str) -> Result<usize> {
    let names = || components.iter().map(|component| component.name.as_str());
    names().position(|known| known == name).ok_or_else(|| Error::unknown("component", name, names()))
}

fn steps(components: &[Component]) -> Result<Vec<Step<'_>>> {
    let mut problems = Vec::new();
    let mut parents = Vec::new();
    for (index, component) in components.iter().enumerate() {
        if find(components, &component.name)? != index {
            return Err(at(index, "name")(Error::input(format!("{:?} is used twice", component.name))));
        }
        problems.push(problem_of(components, index).map_err(at(index, "problem"))?);
        parents.push(
            component
                .parent
                .as_ref()
                .map(|name| find(components, name))
                .transpose()
                .map_err(at(index, "parent"))?,
        );
    }
    let mut frames = Vec::new();
    for (index, problem) in problems.iter().enumerate() {
        let origin = absolute_origin(components, &parents, index).map_err(at(index, "origin"))?;
        frames.push(Frame { origin, extent: problem.size.extent() });
    }
    let Some(root) = parents.iter().position(Option::is_none) else {
        refuse!("an assembly needs a root: one component with no parent")
    };
    infer_parents(&mut parents, &frames, root, components)?;

    let mut order = Vec::new();
    let mut todo = vec![root];
    while let Some(index) = todo.pop() {
        order.push(index);
        todo.extend(parents.iter().positions(|&parent| parent == Some(index)).rev());
    }
    let place = |index: usize| order.iter().position(|&other| other == index).unwrap_or(usize::MAX);
    let step = |&index: &usize| {
        let component = &components[index];
        let side = |parent: usize| {
            let inferred = frames[index].side_of(frames[parent]);
            let side = component.direction.map(|direction| direction as usize).or(inferred);
            let faces =
                |side: &usize| (0..3).all(|k| k == side / 2 || frames[index].overlap(frames[parent])[k] > 0);
            let message = || {
                format!(
                    "{:?} can never touch {:?}: their boxes do not face each other",
                    component.name, components[parent].name
                )
            };
            side.filter(faces)
                .map(|side| (place(parent), side))
                .ok_or_else(|| at(index, "origin")(Error::input(message())))
        };
        let source = match &component.content {
            Content::Problem(_) => None,
            Content::Copy { of, mirror } => Some((
                place(find(components, of)?),
                mirror.map_or(Turn::NONE, |a| Turn::reflection(a as usize)),
            )),
        };
        if source.is_some_and(|source| source.0 > place(index)) {
            return Err(at(index, "copy")(Error::input(
                "a copy must be solved after its original; list the original first",
            )));
        }
        Ok(Step {
            component,
            problem: problems[index],
            source,
            frame: frames[index],
            parent: parents[index].map(side).transpose()?,
        })
    };
    order.iter().map(step).collect()
}

fn problem_of(components: &[Component], mut index: usize) -> Result<&Problem> {
    for _ in components {
        match &components[index].content {
            Content::Copy { of, .. } => index = find(components, of)?,
            Content::Problem(problem) => {
                if !problem.topology.is_square() || problem.tiles.iter().any(|tile| tile.interior.is_some()) {
                    refuse!("a component must be a square grid, with no interiors in its tiles");
                }
                return problem.size.check().map(|()| &**problem);
            }
        }
    }
    refuse!("these components are copies of each other, with no original")
}

fn absolute_origin(components: &[Component], parents: &[Option<usize>], mut index: usize) -> Result<Point> {
    let mut origin = [0; 3];
    for _ in components {
        check_point(components[index].origin)?;
        origin = add(origin, components[index].origin);
        check_point(origin)?;
        match (components[index].relative, parents[index]) {
            (false, _) => return Ok(origin),
            (true, Some(parent)) => index = parent,
            (true, None) => refuse!("a relative origin needs a `parent`"),
        }
    }
    refuse!("the parents of this component form a circle")
}

/// Grows the tree from the root. Each component with no parent takes the box that it meets best: the
/// smallest gap, then the largest face.
fn infer_parents(
    parents: &mut [Option<usize>],
    frames: &[Frame],
    root: usize,
    components: &[Component],
) -> Result<()> {
    let mut attached = vec![false; parents.len()];
    attached[root] = true;
    while let Some(loose) = attached.iter().position(|&attached| !attached) {
        if let Some(child) =
            (0..parents.len()).find(|&i| !attached[i] && parents[i].is_some_and(|parent| attached[parent]))
        {
            attached[child] = true;
            continue;
        }
        let orphans = (0..parents.len()).filter(|&index| !attached[index] && parents[index].is_none());
        let options =
            orphans.cartesian_product(attached.iter().positions(|&attached| attached).collect_vec());
        let fit = |(child, parent): (usize, usize)| {
            let axis = frames[child].side_of(frames[parent])? / 2;
            let overlap = frames[child].overlap(frames[parent]);
            let face = i64::from(overlap[(axis + 1) % 3]) * i64::from(overlap[(axis + 2) % 3]);
            Some(((-overlap[axis]).max(0), -face, child, parent))
        };
        let Some((_, _, child, parent)) = options.filter_map(fit).min() else {
            let message = format!(
                "nothing joins {:?} to the root, {:?}",
                components[loose].name, components[root].name
            );
            return Err(at(loose, "parent")(Error::input(message)));
        };
        (parents[child], attached[child]) = (Some(parent), true);
    }
    Ok(())
}
