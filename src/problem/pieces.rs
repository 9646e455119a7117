//! The placed tiles of a solution, in little memory.

use itertools::Either;

use super::geometry::{Point, points};

#[derive(Clone, Debug)]
pub(crate) enum Pieces {
    Listed(Vec<Piece>),
    /// One on each cell of a grid, in reading order, so that no origin is stored.
    OnEveryCell {
        extent: Point,
        forms: Vec<u32>,
    },
}

impl Pieces {
    pub fn len(&self) -> usize {
        match self {
            Self::Listed(pieces) => pieces.len(),
            Self::OnEveryCell { forms, .. } => forms.len(),
        }
    }

    #[inline]
    pub fn form(&self, index: usize) -> u32 {
        match self {
            Self::Listed(pieces) => pieces[index].form,
            Self::OnEveryCell { forms, .. } => forms[index],
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> Piece {
        match self {
            Self::Listed(pieces) => pieces[index],
            Self::OnEveryCell { extent: [width, height, _], forms } => {
                let row = index / *width as usize;
                let x = index % *width as usize;
                let origin = [x, row % *height as usize, row / *height as usize].map(|value| value as i32);
                Piece { form: forms[index], origin }
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Piece> {
        match self {
            Self::Listed(pieces) => Either::Left(pieces.iter().copied()),
            Self::OnEveryCell { extent, forms } => {
                Either::Right(forms.iter().zip(points(*extent)).map(|(&form, origin)| Piece { form, origin }))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Piece {
    pub form: u32,
    /// The lowest corner of the bounding box.
    pub origin: Point,
}
