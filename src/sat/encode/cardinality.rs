//! Bounds on how many literals hold. See `encodings/count.md`.

use std::collections::VecDeque;

use super::one_hot::at_most_one;
use crate::sat::cnf::{Cnf, FALSE, Lit, Sink, TRUE};

/// A totalizer takes about literals × bound clauses. Past this, an adder's few are worth its weaker propagation.
const LARGEST_TOTALIZER: usize = 500_000;

/// Between `min` and `max` of `literals` hold.
pub(crate) fn within<S: Sink + ?Sized>(literals: &[Lit], min: u64, max: u64, cnf: &mut Cnf<S>) {
    let sure = literals.iter().filter(|&&literal| literal == TRUE).count() as u64;
    let mut open: Vec<Lit> = literals.iter().copied().filter(|literal| literal.abs() != TRUE).collect();
    let total = open.len() as u64;
    if min > max || sure > max || sure + total < min {
        return cnf.add([]);
    }
    let mut min = min.saturating_sub(sure);
    let mut max = (max - sure).min(total);
    let reach = |min: u64, max: u64| if max < total { max + 1 } else { min };
    if reach(total - max, total - min) < reach(min, max) {
        open.iter_mut().for_each(|literal| *literal = -*literal);
        (min, max) = (total - max, total - min);
    }
    if min == 1 {
        cnf.add(open.iter().copied());
        min = 0;
    }
    match (min, max) {
        (0, _) if max == total => {}
        (0, 0) => open.iter().for_each(|literal| cnf.add([-literal])),
        (0, 1) => at_most_one(&open, cnf),
        _ => {
            let sum = Sum::new(&open, reach(min, max) as usize, cnf);
            sum.at_least(min, cnf);
            if max < total {
                sum.at_most(max, cnf);
            }
        }
    }
}

/// How many of some literals hold. Bounds can be added to it later, without counting again.
pub(crate) enum Sum {
    /// Literal `k` says that more than `k` hold.
    Unary(Vec<Lit>),
    /// The digits, lowest first.
    Binary(Vec<Lit>),
}

impl Sum {
    /// A sum that can tell apart every count up to `reach`.
    pub fn new<S: Sink + ?Sized>(literals: &[Lit], reach: usize, cnf: &mut Cnf<S>) -> Self {
        match literals.len().saturating_mul(reach) <= LARGEST_TOTALIZER {
            true => Self::Unary(totalizer(literals, reach, cnf)),
            false => Self::Binary(adder(literals, cnf)),
        }
    }

    /// `bound` is at most the reach.
    pub fn at_least<S: Sink + ?Sized>(&self, bound: u64, cnf: &mut Cnf<S>) {
        match self {
            _ if bound == 0 => {}
            Self::Unary(more) => cnf.add(more.get(bound as usize - 1).copied()),
            Self::Binary(digits) => match ((1_u64 << digits.len()) - 1).checked_sub(bound) {
                Some(most) => {
                    binary_at_most(&digits.iter().map(|digit| -digit).collect::<Vec<Lit>>(), most, cnf)
                }
                None => cnf.add([]),
            },
        }
    }

    /// `bound` is below the reach.
    pub fn at_most<S: Sink + ?Sized>(&self, bound: u64, cnf: &mut Cnf<S>) {
        match self {
            Self::Unary(more) => cnf.add([-more.get(bound as usize).unwrap_or(&FALSE)]),
            Self::Binary(digits) if bound >> digits.len() == 0 => binary_at_most(digits, bound, cnf),
            Self::Binary(_) => {}
        }
    }
}

/// The totalizer (Bailleux and Boufkhad, 2003), with each unary sum cut off at `reach`.
fn totalizer<S: Sink + ?Sized>(literals: &[Lit], reach: usize, cnf: &mut Cnf<S>) -> Vec<Lit> {
    if literals.len() <= 1 {
        return literals.to_vec();
    }
    let (left, right) = literals.split_at(literals.len() / 2);
    let left = totalizer(left, reach, cnf);
    let right = totalizer(right, reach, cnf);
    let sum: Vec<Lit> = (0..reach.min(left.len() + right.len())).map(|_| cnf.fresh()).collect();
    let at_least =
        |digits: &[Lit], k: usize| if k == 0 { TRUE } else { digits.get(k - 1).copied().unwrap_or(FALSE) };
    for a in 0..=left.len().min(sum.len()) {
        for b in 0..=right.len().min(sum.len() - a) {
            cnf.add([-at_least(&left, a), -at_least(&right, b), at_least(&sum, a + b)]);
            cnf.add([at_least(&left, a + 1), at_least(&right, b + 1), -at_least(&sum, a + b + 1)]);
        }
    }
    sum
}

/// Full adders reduce each column of digits to one, and carry into the next.
fn adder<S: Sink + ?Sized>(literals: &[Lit], cnf: &mut Cnf<S>) -> Vec<Lit> {
    let (mut column, mut digits): (VecDeque<Lit>, _) = (literals.iter().copied().collect(), Vec::new());
    while !column.is_empty() {
        let mut carries = VecDeque::new();
        while column.len() > 1 && !cnf.is_halted() {
            let [sum, carry] = full_adder([(); 3].map(|()| column.pop_front().unwrap_or(FALSE)), cnf);
            column.push_back(sum);
            carries.push_back(carry);
        }
        digits.push(column[0]);
        column = carries;
    }
    digits
}

/// The two digits of the sum of three.
pub(crate) fn full_adder<S: Sink + ?Sized>([a, b, c]: [Lit; 3], cnf: &mut Cnf<S>) -> [Lit; 2] {
    let sum = cnf.fresh();
    let carry = cnf.fresh();
    for signs in 0..8_u32 {
        let signed = |literal: Lit, bit: u32| if signs >> bit & 1 == 1 { -literal } else { literal };
        cnf.add([
            signed(a, 0),
            signed(b, 1),
            signed(c, 2),
            if signs.count_ones() % 2 == 1 { sum } else { -sum },
        ]);
    }
    for (x, y) in [(a, b), (a, c), (b, c)] {
        cnf.add([-x, -y, carry]);
        cnf.add([x, y, -carry]);
    }
    [sum, carry]
}

/// A number is too large if it has a 1 where `bound` has a 0, and every 1 of `bound` above that.
fn binary_at_most<S: Sink + ?Sized>(digits: &[Lit], bound: u64, cnf: &mut Cnf<S>) {
    for place in (0..digits.len()).filter(|place| bound >> place & 1 == 0) {
        cnf.add((place..digits.len()).filter(|&k| k == place || bound >> k & 1 == 1).map(|k| -digits[k]));
    }
}
