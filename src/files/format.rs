//! Every kind of file, and what each can be used for.

use std::path::Path;

use itertools::Itertools;

use crate::base::error::{Error, Result};

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A problem or an assembly.
    Toml,
    /// A problem, an assembly or an answer.
    Json,
    /// A picture.
    Png,
    /// A character for each cell.
    Text,
    /// A tile's name for each cell.
    Csv,
    /// A Tiled map, in XML.
    Tmx,
    /// A Tiled map, in JSON.
    Tmj,
    /// A Tiled tile set, in XML.
    Tsx,
    /// A Tiled tile set, in JSON.
    Tsj,
    /// A MagicaVoxel model.
    Vox,
    /// A tile set or a list of jobs of Maxim Gumin's WaveFunctionCollapse.
    GuminXml,
    /// A Graphviz graph.
    Dot,
    /// An animation of a solve.
    Gif,
    /// A page that shows a result.
    Html,
}

/// What a file is to a problem, when it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Problem,
    Sample,
    TileSet,
    Graph,
    /// It is only ever written.
    Output,
}

impl Format {
    const ALL: [Self; 14] = [
        Self::Toml,
        Self::Json,
        Self::Png,
        Self::Text,
        Self::Csv,
        Self::Tmx,
        Self::Tmj,
        Self::Tsx,
        Self::Tsj,
        Self::Vox,
        Self::GuminXml,
        Self::Dot,
        Self::Gif,
        Self::Html,
    ];

    /// The format that a file's extension names, in either case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?.to_str()?.to_lowercase();
        Self::ALL.into_iter().find(|format| format.extensions().contains(&extension.as_str()))
    }

    /// Its extensions, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Toml => &["toml"],
            Self::Json => &["json"],
            Self::Png => &["png"],
            Self::Text => &["txt"],
            Self::Csv => &["csv"],
            Self::Tmx => &["tmx"],
            Self::Tmj => &["tmj"],
            Self::Tsx => &["tsx"],
            Self::Tsj => &["tsj"],
            Self::Vox => &["vox"],
            Self::GuminXml => &["xml"],
            Self::Dot => &["dot", "gv"],
            Self::Gif => &["gif"],
            Self::Html => &["html"],
        }
    }

    pub(crate) fn role(self) -> Role {
        match self {
            Self::Toml | Self::Json => Role::Problem,
            Self::Png | Self::Text | Self::Csv | Self::Tmx | Self::Tmj | Self::Vox => Role::Sample,
            Self::Tsx | Self::Tsj | Self::GuminXml => Role::TileSet,
            Self::Dot => Role::Graph,
            Self::Gif | Self::Html => Role::Output,
        }
    }

    /// Whether a scene can be saved in it.
    pub(crate) fn shows_scenes(self) -> bool {
        match self {
            Self::Png
            | Self::Text
            | Self::Csv
            | Self::Tmx
            | Self::Tmj
            | Self::Vox
            | Self::Gif
            | Self::Html => true,
            Self::Toml | Self::Json | Self::Tsx | Self::Tsj | Self::GuminXml | Self::Dot => false,
        }
    }

    /// The format of `path`, which must be one of those that are `wanted`.
    pub(crate) fn among(path: &Path, wanted: impl Fn(Self) -> bool) -> Result<Self> {
        Self::of(path).filter(|&format| wanted(format)).ok_or_else(|| {
            let known =
                Self::ALL.into_iter().filter(|&format| wanted(format)).map(|f| f.extensions()[0]).join(", .");
            Error::input(format!("the name must end in one of .{known}")).in_file(path)
        })
    }
}
