//! An assembly as the user describes it.

use std::sync::Arc;

use crate::problem::Problem;
use crate::problem::geometry::{Axis, Direction, Point};
use crate::problem::source::Source;

/// How far a component slides into the hollows of its parent before it is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OffsetMode {
    /// Until its box first touches.
    #[default]
    Min,
    /// Until its box reaches the deepest point. It then grows around the parent.
    Max,
    /// Until its box reaches half of the parent's surface.
    Median,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Problem(Box<Problem>),
    Copy { of: String, mirror: Option<Axis> },
}

/// One part of an [`Assembly`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Component {
    pub(crate) name: String,
    pub(crate) content: Content,
    pub(crate) origin: Point,
    pub(crate) relative: bool,
    pub(crate) parent: Option<String>,
    pub(crate) direction: Option<Direction>,
    pub(crate) mode: OffsetMode,
}

impl Component {
    fn of(name: String, content: Content) -> Self {
        Self {
            name,
            content,
            origin: [0; 3],
            relative: false,
            parent: None,
            direction: None,
            mode: OffsetMode::Min,
        }
    }

    /// A component that `problem` fills, in a box of the problem's size.
    pub fn new(name: impl Into<String>, problem: Problem) -> Self {
        Self::of(name.into(), Content::Problem(Box::new(problem)))
    }

    /// A component that repeats an earlier one, reflected in `mirror` if there is one.
    pub fn copy(name: impl Into<String>, of: impl Into<String>, mirror: Option<Axis>) -> Self {
        Self::of(name.into(), Content::Copy { of: of.into(), mirror })
    }

    /// The lowest corner of the box, before it slides.
    pub fn origin(self, origin: Point) -> Self {
        Self { origin, ..self }
    }

    /// Whether the origin counts from the parent's.
    pub fn relative(self, relative: bool) -> Self {
        Self { relative, ..self }
    }

    /// What the component rests on. Without one, the component whose box it meets best.
    pub fn parent(self, parent: impl Into<String>) -> Self {
        Self { parent: Some(parent.into()), ..self }
    }

    /// Where the component lies from its parent. Without one, the boxes say.
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction: Some(direction), ..self }
    }

    /// How far it slides into its parent.
    pub fn offset_mode(self, mode: OffsetMode) -> Self {
        Self { mode, ..self }
    }
}

/// A structured object: components that are solved in turn, each resting on its parent.
///
/// ```
/// use nutwfc::{Assembled, Assembly, Component, Options, Problem, Tile};
/// let block = |size: [u32; 3]| Problem::new(size).tile(Tile::new("stone"));
/// let tower = Assembly::new()
///     .component(Component::new("base", block([4, 4, 2])))
///     .component(Component::new("spire", block([2, 2, 5])).origin([1, 1, 9]));
/// let Assembled::Solved(tower) = tower.solve(&Options::new())? else { panic!() };
/// assert_eq!(tower.origin("spire"), Some([1, 1, 2]));
/// # Ok::<(), nutwfc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Assembly {
    pub(crate) components: Vec<Component>,
    pub(crate) source: Arc<Source>,
}

impl Assembly {
    /// An assembly with no components yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Those of the components that are no copies.
    pub(crate) fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.components.iter().filter_map(|component| match &component.content {
            Content::Problem(problem) => Some(&**problem),
            Content::Copy { .. } => None,
        })
    }

    /// Adds a component. The first that has no parent is the root.
    pub fn component(mut self, component: Component) -> Self {
        self.components.push(component);
        self
    }
}
