//! Regions and ranges of sizes, as options write them.

use crate::base::error::{Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::problem::geometry::{Location, Region, Size};

/// Reads `4,4..12,9`, `4,4:12,9`, `4..12x4..9`, one cell `4,4`, or on a graph, `a,b,c`.
/// With no z, it is every layer.
pub(super) fn region(text: &str, on_graph: bool) -> Result<Region> {
    if on_graph {
        return Ok(Region::cells(text.split(',').map(str::trim)));
    }
    let point = |numbers: Vec<&str>| {
        let numbers: Vec<i32> =
            numbers.iter().map(|n| n.trim_matches([' ', '[', ']']).parse().ok()).collect::<Option<_>>()?;
        (2..=3).contains(&numbers.len()).then_some(numbers)
    };
    let corner = |numbers: &[i32], z: i32| {
        Location::Point([numbers[0], numbers[1], numbers.get(2).copied().unwrap_or(z)])
    };
    let ends = |text| str::split_once(text, "..").or(text.split_once(':')).unwrap_or((text, text));
    let corners =
        point(ends(text).0.split([',', 'x']).collect()).zip(point(ends(text).1.split([',', 'x']).collect()));
    let ranges = || {
        let (from, to) = text.split(['x', ',']).map(ends).unzip();
        point(from).zip(point(to))
    };
    match corners.or_else(ranges) {
        Some((from, to)) => Ok(Region::new(corner(&from, 0), corner(&to, -1))),
        None => refuse!("--redo {text}: give two corners, such as 4,4..12,9 or 0,0,2..-1,-1,-1"),
    }
}

/// Reads `1..20x1..20`, with both ends included.
pub(super) fn sizes(text: &str, limits: &Limits) -> Result<Vec<Size>> {
    let range = |part: &str| {
        let (from, to) = part.split_once("..").unwrap_or((part, part));
        let (from, to): (u32, u32) =
            (from.trim().parse().ok()?, to.trim_start_matches('=').trim().parse().ok()?);
        (1..=to).contains(&from).then_some(from..=to)
    };
    let ranges = text
        .split(['x', 'X'])
        .map(range)
        .collect::<Option<Vec<_>>>()
        .filter(|ranges| (2..=3).contains(&ranges.len()));
    let Some(mut ranges) = ranges else {
        refuse!("--sizes {text}: give a length or a rising range from 1 for each axis, such as 1..20x1..20")
    };
    ranges.resize(3, 1..=1);
    let product = |length: fn(&std::ops::RangeInclusive<u32>) -> u32| {
        crate::base::limits::product(ranges.iter().map(|range| length(range).into()))
    };
    limits.check(Limit::Cells, product(|range| *range.end()), "the largest size has")?;
    let all = itertools::iproduct!(ranges[2].clone(), ranges[1].clone(), ranges[0].clone());
    Ok(all.map(|(z, y, x)| Size([x, y, z])).collect())
}
