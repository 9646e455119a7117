//! The generator behind every random choice.

/// A generator whose output is the same on every platform.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;
