//! Grids as plain text and as CSV. In both, a blank line starts the next layer up, and `?` is an unknown cell.

use itertools::Itertools;

use crate::base::error::{Error, Result};
use crate::draw::scene::Scene;
use crate::problem::Topology;
use crate::problem::sample::{Content, Mark, Marks, Sample};
use crate::problem::tile::Tile;

/// A spreadsheet would run a cell that starts with one of these.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// Splits rows into layers at the blank ones. If no layer has a second row, the text is only double-spaced.
fn layers<T>(rows: impl Iterator<Item = Vec<T>>) -> Vec<Vec<Vec<T>>> {
    let runs = rows.chunk_by(Vec::is_empty);
    let layers: Vec<Vec<Vec<T>>> = runs.into_iter().filter(|run| !run.0).map(|run| run.1.collect()).collect();
    if layers.iter().all(|layer| layer.len() == 1) {
        vec![layers.into_iter().flatten().collect()]
    } else {
        layers
    }
}

/// A space is a cell. But spaces that only indent the rows or trail them are not, so the rule is this: if
/// the text is a rectangle once each row is trimmed, that is the grid; if it is one as it stands, that is;
/// and otherwise the common indentation and the trailing blanks go, and what is left must be one.
pub(crate) fn read_text(text: &str) -> Result<Sample> {
    let lines = text.lines().collect_vec();
    let width = |line: &str| line.chars().count();
    let drawn = || lines.iter().copied().filter(|line| !line.trim().is_empty());
    let indent = |line: &str| width(line) - width(line.trim_start());
    let reach = drawn().map(|line| width(line.trim_end())).max().unwrap_or(0);
    let trimmed = drawn().map(|line| width(line.trim())).all_equal();
    // Rows of one length whose ink starts at different places, or with a row of only spaces, use spaces as cells.
    let exact = lines.iter().filter(|line| !line.is_empty()).map(|line| width(line)).all_equal()
        && !text.contains('\t');
    let spaced = exact
        && (!drawn().map(indent).all_equal()
            || drawn().count() < lines.iter().filter(|line| !line.is_empty()).count());
    let margin = drawn().map(indent).min().unwrap_or(0);
    let row = |line: &&str| -> Vec<Option<char>> {
        let cells: String = match (trimmed && !spaced, exact) {
            (true, _) => line.trim().to_owned(),
            (_, true) => (*line).to_owned(),
            _ if line.trim().is_empty() && width(line) < reach => String::new(),
            _ => line.chars().take(reach).skip(margin).collect(),
        };
        cells.chars().map(|symbol| (symbol != '?').then_some(symbol)).collect()
    };
    Marks::from_rows(layers(lines.iter().map(row)), |&symbol| Mark::Symbol(symbol))
        .map(|marks| Sample::of(Content::Marks(marks)))
}

/// Each field names a tile. The separator is a comma, a semicolon, a tab or a bar.
pub(crate) fn read_csv(text: &str) -> Result<Sample> {
    let declared =
        text.strip_prefix("sep=").and_then(|rest| rest.split_once('\n')).filter(|parts| parts.0.len() == 1);
    let text = declared.map_or(text, |parts| parts.1);
    let unquoted = text.split('"').step_by(2).join("");
    let commonest = [b'|', b'\t', b';', b','].into_iter().max_by_key(|&mark| {
        unquoted.lines().map(|line| line.trim().matches(mark as char).count()).sum::<usize>()
    });
    let separator = declared.map(|parts| parts.0.as_bytes()[0]).or(commonest).unwrap_or(b',');
    // The reader skips blank lines, which here divide layers, so each gets an empty field first.
    let marked = text
        .lines()
        .map(|line| if line.trim().is_empty() { "\"\"" } else { line.trim_start_matches(' ') })
        .join("\n");
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .trim(csv::Trim::All)
        .from_reader(marked.as_bytes());
    let rows: Vec<csv::StringRecord> =
        reader.records().try_collect().map_err(|error| Error::input(format!("this is not CSV: {error}")))?;
    // Columns that are empty all the way down are margins, or the comma that Tiled leaves at the end of a row.
    let filled = || rows.iter().flat_map(|row| row.iter().positions(|field| !field.is_empty()).collect_vec());
    let columns = filled().min().unwrap_or(0)..filled().max().map_or(0, |last| last + 1);
    let name = |field: &str| {
        let plain = field.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(field);
        (!matches!(plain, "" | "?")).then(|| plain.to_owned())
    };
    let row = |row: &csv::StringRecord| match row.iter().all(str::is_empty) {
        true => Vec::new(),
        false => row.iter().take(columns.end).skip(columns.start).map(name).collect(),
    };
    let mark = |name: &String| Mark::Tile(Box::new(Tile { symbol: name.parse().ok(), ..Tile::new(name) }));
    Marks::from_rows(layers(rows.iter().map(row)), mark).map(|marks| Sample::of(Content::Marks(marks)))
}

pub(crate) fn write_csv(scene: &Scene) -> Result<Vec<u8>> {
    let as_text = |name: &str| match name.starts_with(FORMULA_STARTS) && name.parse::<i64>().is_err() {
        true => format!("'{name}"),
        false => name.to_owned(),
    };
    let name = |point| scene.at(point).map_or("?".to_owned(), |found| as_text(&found.1.name));
    let mut bytes = Vec::new();
    for z in 0..scene.extent[2] {
        bytes.extend((z > 0).then_some(b'\n'));
        let mut writer = csv::Writer::from_writer(&mut bytes);
        let written = match &scene.topology {
            Topology::Graph(graph) => (0..)
                .zip(graph.nodes.iter())
                .try_for_each(|(x, node)| writer.write_record([as_text(node), name([x, 0, 0])])),
            _ => (0..scene.extent[1])
                .try_for_each(|y| writer.write_record((0..scene.extent[0]).map(|x| name([x, y, z])))),
        };
        written.and_then(|()| Ok(writer.flush()?)).map_err(|error| Error::io("make a CSV", error))?;
    }
    Ok(bytes)
}
