//! Learning a map's layers in stages: what the user says of it.

use super::geometry::Point;
use super::stamp::gid::Gid;

/// A list that is given is the whole list, and nothing of its kind is looked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layered {
    pub objects: Option<Vec<ListedObject>>,
    /// Sets of tiles that play the same part. The first of each names it.
    pub variants: Option<Vec<Vec<Gid>>>,
}

#[derive(Clone, Debug)]
pub(crate) struct ListedObject {
    pub name: String,
    pub tags: Vec<String>,
    /// How many are wanted on as much ground as the samples have; by default as many as those hold.
    pub count: Option<f64>,
    /// Its tiles in reading order. Each has a column and a row in the object's own box, and a layer of the map.
    pub parts: Vec<(Point, Gid)>,
}

impl Layered {
    /// Every tile that it names.
    pub fn gids(&self) -> impl Iterator<Item = Gid> {
        let of_objects = self.objects.iter().flatten().flat_map(|object| &object.parts).map(|part| part.1);
        of_objects.chain(self.variants.iter().flatten().flatten().copied())
    }
}
