//! Which files of a pack may be tiles.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::KitOptions;
use crate::base::error::{Error, ErrorKind, Result, refuse};
use crate::files::disk::{relative, tidy};
use crate::files::format::{ArtFormat, Format, is_foreign_model, refuse_foreign};
use crate::files::formats::{gltf, models};
use crate::files::pack::Pack;
use crate::files::reader::Reader;
use crate::kit::copies::original_of;
use crate::kit::{Content, Piece};

/// Of the formats in which a pack has one model, the first of these is read.
const MODELS: [Format; 4] = [Format::Glb, Format::Gltf, Format::Obj, Format::Vox];

pub(super) const UNWANTED: &str = "it is on your list to leave out";

#[derive(Default)]
pub(super) struct Contents {
    pub pieces: Vec<Piece>,
    /// Each file that looks like art and is not read, and why.
    pub left_out: Vec<(String, String)>,
}

struct File {
    path: PathBuf,
    /// Its path within the pack.
    name: String,
    stem: String,
    format: Option<Format>,
}

impl File {
    fn is_picture(&self) -> bool {
        self.format.and_then(Format::for_art) == Some(ArtFormat::Picture)
    }

    /// Its place in `MODELS`.
    fn rank(&self) -> Option<usize> {
        MODELS.iter().position(|&format| Some(format) == self.format)
    }

    /// What copies in other formats share. Some packs have `wall.gltf.glb` beside `wall.obj`.
    fn model_name(&self) -> String {
        let stem = self.stem.to_lowercase();
        [".gltf", ".vox"].iter().find_map(|ending| stem.strip_suffix(ending)).unwrap_or(&stem).to_owned()
    }

    fn is_among(&self, patterns: &[String]) -> bool {
        let folders = self.name.match_indices('/').map(|(end, _)| &self.name[..end]);
        let file_name = self.name.rsplit('/').next().unwrap_or_default();
        folders.chain([self.name.as_str(), file_name, &self.stem]).any(|name| is_among(name, patterns))
    }
}

fn is_among(name: &str, patterns: &[String]) -> bool {
    patterns.iter().any(|pattern| {
        let mut parts = pattern.trim_end_matches('/').split('*');
        let first = parts.next().unwrap_or_default();
        let Some(rest) = name.strip_prefix(first) else { return false };
        let Some(last) = parts.next_back() else { return rest.is_empty() };
        parts
            .try_fold(rest, |rest, part| Some(rest.split_once(part)?.1))
            .is_some_and(|rest| rest.ends_with(last))
    })
}

pub(super) fn gather(
    reader: &mut Reader,
    folder: &Path,
    paths: &[PathBuf],
    options: &KitOptions,
) -> Result<Contents> {
    let file = |path: &PathBuf| File {
        name: relative(path, &tidy(folder).join(".")),
        stem: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        format: Format::of(path),
        path: path.clone(),
    };
    let all = paths.iter().map(file).collect_vec();
    let (unwanted, files): (Vec<&File>, Vec<&File>) =
        all.iter().partition(|file| file.is_among(&options.leave_out) && !file.is_among(&options.keep));
    let mut contents = Contents::default();
    for file in unwanted.into_iter().filter(|file| file.is_picture() || file.rank().is_some()) {
        contents.left_out.push((file.name.clone(), UNWANTED.to_owned()));
    }
    let pictures = files.iter().copied().filter(|file| file.is_picture()).collect_vec();
    let has_models = files.iter().any(|file| file.rank().is_some()) && options.sheet.is_none();
    if has_models {
        let remedy = "give --allow-outside";
        contents.add_models(
            reader,
            &files,
            &Pack { folder: folder.to_owned(), allows_outside: options.allows_outside, remedy },
            options,
        )?;
        let previews = pictures.iter().filter(|file| !reader.inputs.contains(&file.path));
        contents.left_out.extend(
            previews.map(|file| (file.name.clone(), "it is a picture that no model uses".to_owned())),
        );
    } else if let Some(model) =
        files.iter().find(|file| is_foreign_model(&file.path)).filter(|_| options.sheet.is_none())
    {
        // Its pictures are then previews and textures.
        refuse_foreign(&model.path)?;
    } else {
        contents.add_pictures(reader, &pictures, options)?;
    }
    let model_names =
        files.iter().filter(|file| file.rank().is_some()).map(|file| file.model_name()).collect_vec();
    for (file, refusal) in files.iter().filter_map(|file| Some((file, refuse_foreign(&file.path).err()?))) {
        let reason = if model_names.contains(&file.model_name()) {
            "it is the same model in a second format"
        } else {
            refusal.message()
        };
        contents.left_out.push((file.name.clone(), reason.to_owned()));
    }
    for (flag, patterns) in [("keep", &options.keep), ("leave-out", &options.leave_out)] {
        let names = |pattern: &[String]| {
            all.iter().any(|file| file.is_among(pattern))
                || contents
                    .left_out
                    .iter()
                    .map(|entry| &entry.0)
                    .chain(contents.pieces.iter().map(|piece| &piece.name))
                    .any(|name| is_among(name, pattern))
        };
        if let Some(pattern) = patterns.chunks(1).find(|pattern| !names(pattern)) {
            let error =
                Error::unknown("file", &pattern[0], all.iter().map(|file| file.stem.as_str()).unique());
            return Err(error.reworded(|cause| format!("--{flag}: {cause}")));
        }
    }
    contents.check(options)
}

impl Contents {
    fn check(self, options: &KitOptions) -> Result<Self> {
        match (&self.pieces[..], self.left_out.first()) {
            ([], Some((file, reason))) => {
                refuse!("nothing in it can be a tile; {file} is left out: {reason}")
            }
            ([], None) => refuse!(
                "it has no .glb, .gltf, .obj or .vox, and no picture; a problem file is named by its own path"
            ),
            ([Piece { content: Content::Picture(_), .. }], _) if options.sheet.is_none() => {
                refuse!(
                    "it has only one picture; if that is a sprite sheet, give the size of its tiles, as in --sheet 16"
                )
            }
            _ => Ok(self),
        }
    }

    fn add_models(
        &mut self,
        reader: &mut Reader,
        files: &[&File],
        pack: &Pack,
        options: &KitOptions,
    ) -> Result<()> {
        let models = files.iter().copied().filter(|file| file.rank().is_some()).collect_vec();
        // Voxels are measured in their own way, so a kit is all of them or has none.
        let count = |is_voxels: bool| {
            models
                .iter()
                .filter(|file| (file.format == Some(Format::Vox)) == is_voxels)
                .map(|file| file.model_name())
                .unique()
                .count()
        };
        let is_of_voxels = count(true) > count(false);
        let mut failures: Vec<(&File, Error)> = Vec::new();
        let mut sources: Vec<&File> = Vec::new();
        for file in models.iter().copied().sorted_by_key(|file| file.rank()) {
            let is_kept = file.is_among(&options.keep);
            let is_original =
                |other: &&&File| other.format != file.format && other.model_name() == file.model_name();
            let second_format = |original: &File| format!("it is {} in a second format", original.name);
            if let Some(original) = sources.iter().find(is_original) {
                self.left_out.push((file.name.clone(), second_format(original)));
                continue;
            } else if (file.format == Some(Format::Vox)) != is_of_voxels {
                self.left_out.push((file.name.clone(), "a kit is all of .vox files, or has none".to_owned()));
                continue;
            }
            let read = match is_of_voxels {
                true => reader.shared_art(&file.path).map(Content::Voxels),
                false => models::read(reader, &file.path, pack).map(Content::Model),
            };
            match read {
                Err(error) if error.kind() == ErrorKind::Stopped => return Err(error),
                Err(error) => failures.push((file, error)),
                Ok(Content::Model(mesh)) if gltf::read::is_our_scene(&mesh) && !is_kept => {
                    // So the next run may write over it.
                    reader.inputs.retain(|input| *input != file.path);
                    self.left_out.push((file.name.clone(), "it is a level that nutwfc made".to_owned()));
                }
                Ok(content) => match original_of(&content, &self.pieces, |other| {
                    !is_kept && sources[other].format != file.format
                }) {
                    Some(original) => {
                        self.left_out.push((file.name.clone(), second_format(sources[original])))
                    }
                    None => {
                        self.pieces.push(Piece {
                            name: file.stem.clone(),
                            file: file.name.clone(),
                            crop: None,
                            crop_spacing: 0,
                            is_sprite: false,
                            content,
                            is_kept,
                        });
                        sources.push(file);
                    }
                },
            }
        }
        let mut unread = Vec::new();
        for (file, error) in failures {
            match sources
                .iter()
                .find(|other| other.format != file.format && other.model_name() == file.model_name())
            {
                Some(other) => self.left_out.push((
                    file.name.clone(),
                    format!("{} is read in its place, since {}", other.name, error.message()),
                )),
                None => unread.push((file, error)),
            }
        }
        match &unread[..] {
            [] => {}
            [(file, error)] => return Err(without(error.clone(), file)),
            [(_, error), others @ ..] => {
                return Err(error
                    .clone()
                    .advising(&format!("{} more of its models cannot be read either", others.len())));
            }
        }
        self.pieces.sort_by(|a, b| (&a.name, &a.file).cmp(&(&b.name, &b.file)));
        Ok(())
    }

    fn add_pictures(&mut self, reader: &mut Reader, files: &[&File], options: &KitOptions) -> Result<()> {
        let arts: Vec<_> = files
            .iter()
            .map(|file| reader.shared_art(&file.path).map_err(|error| without(error, file)))
            .try_collect()?;
        for (file, art) in files.iter().zip(&arts) {
            let is_kept = file.is_among(&options.keep);
            let whole = Piece {
                name: file.stem.clone(),
                file: file.name.clone(),
                crop: None,
                crop_spacing: 0,
                is_sprite: false,
                content: Content::Picture(art.clone()),
                is_kept,
            };
            if let Some(sheet) = &options.sheet {
                let (pieces, doubt) =
                    sheet.cut(&whole, art, &reader.limits).map_err(|error| error.in_file(&file.path))?;
                doubt.iter().for_each(|doubt| reader.warn(&file.path, doubt));
                pieces.into_iter().for_each(|piece| self.add_sprite(piece, options));
                continue;
            }
            // Packs often have each picture at two sizes, or in two formats. The smallest and first is read.
            let namesakes = files.iter().zip(&arts).filter(|(other, _)| other.stem == file.stem);
            let copies = namesakes.filter(|(other, theirs)| {
                theirs.extent != art.extent || other.format != file.format || other.path == file.path
            });
            match copies.min_by_key(|(other, theirs)| (theirs.extent, other.format != Some(Format::Png))) {
                Some((original, _)) if original.path != file.path && !is_kept => {
                    self.left_out.push((
                        file.name.clone(),
                        format!("it is {} in a second size or format", original.name),
                    ));
                }
                _ => self.pieces.push(whole),
            }
        }
        Ok(())
    }

    fn add_sprite(&mut self, piece: Piece, options: &KitOptions) {
        let is_kept = piece.is_kept || is_among(&piece.name, &options.keep);
        match is_among(&piece.name, &options.leave_out) && !is_kept {
            true => self.left_out.push((piece.name, UNWANTED.to_owned())),
            false => self.pieces.push(Piece { is_kept, ..piece }),
        }
    }
}

fn without(error: Error, file: &File) -> Error {
    if error.kind() == ErrorKind::Stopped {
        error
    } else {
        error.advising(&format!("or go on with --leave-out {:?}", file.stem))
    }
}
