//! Every value that steers the search. None changes which grids are solutions.
//!
//! Work is counted in revisions of a node, or in what takes about as long. It is the same on every machine,
//! so no budget here can make a result depend on a clock.

use std::ops::RangeInclusive;

/// An amount of work that grows with the grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub per_node: u64,
    pub fixed: u64,
}

impl Effort {
    pub fn for_nodes(self, nodes: usize) -> u64 {
        self.per_node.saturating_mul(nodes as u64).saturating_add(self.fixed)
    }
}

/// When a strategy gets its first turn, and how often it gets another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Priority {
    /// The debt that the strategies before it must run up first.
    pub delay: Effort,
    /// What its own debt is multiplied by. At twice the price it gets half the work. At least 1.
    pub price: u64,
}

pub(crate) struct Tuning {
    // The native search.
    /// Conflicts without progress after which a search is stuck. From 3 to 20 all do about as well.
    pub conflicts_before_stuck: u64,
    /// The cells that a local search looks at for a way round a break in a route, before it takes the choice back.
    pub longest_detour: usize,
    /// Entries of undo trail for a search that repairs, and so never goes far back.
    pub short_trail: usize,
    /// Entries of undo trail for a search by save points.
    pub long_trail: usize,
    /// The decisions that a search by save points takes back at least.
    pub shortest_rollback: usize,
    /// `--engine native` gives up after this much work.
    pub native_effort: Effort,
    /// `--recovery restart` gives up after so many restarts.
    pub most_restarts: u64,
    /// In the default order, footprints with up to this many patterns left go first. With 3, results are closer
    /// still to their samples, but a large 3D forest takes twice as long to repair.
    pub few_patterns: usize,
    /// Laziness applies to nodes with more states left than this. Below about 30, dead ends multiply.
    pub lazy_above: usize,
    /// The same for the first try at a box of a quilt. With less, so many fail that the map is visibly emptier.
    pub hasty_lazy_above: usize,
    /// Such a node revises its neighbours each time that it shrinks to this percentage. From 0, the laziest,
    /// to 100. Real maps stall more often below 20, and each decision costs twice as much at 75.
    pub lazy_percent: usize,
    /// The same where a dead end that is seen late costs more than it saves: in a search by save points, and
    /// with no more patterns than `few_states`.
    pub careful_lazy_percent: usize,
    pub few_states: usize,
    /// The work between two looks at the clock.
    pub work_between_polls: u64,

    // Voids that `connected` would leave.
    /// One choice may cut off a grid's cells divided by this, within these bounds.
    pub voids_per_grid: usize,
    pub void_sizes: RangeInclusive<usize>,
    /// That size doubles for so many choices that are taken back while the piece does not grow.
    pub refusals_per_doubling: u32,

    // Counted tiles.
    /// Tiles that must cover less than one cell in this many are put at random places before anything else.
    pub scatter_below_one_in: u64,
    /// Random cells tried for such a tile, before the grid is scanned for a place.
    pub scatter_probes: usize,
    /// The other counted tiles are placed this much faster than an even pace, which leaves room to catch up.
    pub pace: f64,
    /// The factor on the weight of a counted tile that is overdue, or its inverse if the tile is early.
    pub count_bias: f64,

    // Steering towards wanted shares.
    /// What is added to a class's wanted and placed numbers before one is divided by the other.
    pub smoothing: f64,
    /// The bounds on that ratio. Shunning a class harder does harm: it is mostly forced, and what is chosen
    /// in its place forces more.
    pub least_ratio: f64,
    pub greatest_ratio: f64,
    /// A class is lacking above this ratio, and so many of those that lack the most cells are hurried,
    pub lacking_ratio: f64,
    pub lacking_classes: usize,
    /// at nodes that have at most this many states left.
    pub most_states_to_hurry: usize,
    /// Which those classes are is worked out anew after so many nodes have changed, at least.
    pub changes_between_reviews: usize,

    // The schedule.
    /// Work that gains ground pays off this many times as much work that does not.
    pub credit_for_progress: u64,
    /// The least debt that a strategy may add in one turn.
    pub shortest_turn: u64,
    pub repair: Priority,
    pub relax: Priority,
    pub sweep: Priority,
    pub crystal: Priority,
    /// The work after which backtracking first starts again.
    pub first_backtrack_work: u64,
    /// The delays of these two are on top of `formula_loads_before_sat`.
    pub backtrack: Priority,
    pub sat: Priority,
    /// The complete strategies wait for a debt of so many times the work of loading the whole formula.
    pub formula_loads_before_sat: u64,
    /// Where only the verdict matters, they wait for the work of loading it divided by this.
    pub haste_for_verdict: u64,

    // Repair.
    /// The radius of the first box round a conflict.
    pub first_radius: f64,
    /// What the radius is multiplied by each time that the conflict comes back. Above 1.
    pub radius_growth: f64,
    /// Undecided nodes this much further out are reopened too, since what is taken away had narrowed them.
    pub margin: usize,
    /// The failures in one place after which the SAT solver may be asked about the box.
    pub failures_before_sat: u8,
    /// The native search does this many times the SAT solver's work in repairs.
    pub native_work_per_sat_work: u64,
    /// The conflicts that the SAT solver gets for one box.
    pub box_conflicts: u64,

    // Refilling a sweep.
    /// The side of a box on a flat grid, and on one with depth. Features are seldom much larger.
    pub flat_box_side: i32,
    pub solid_box_side: i32,
    /// How far one box is from the next, as a percentage of the side. Below 100, or seams would show.
    pub box_stride_percent: i32,
    /// A box that fails is tried again in parts, unless it is no longer than this.
    pub smallest_box_side: i32,
    /// With `connected` or `loop`, sparse boxes are then refilled: each this share of its side from the last, and so
    /// many times at most.
    pub spread_stride_percent: i32,
    pub tries_to_spread: u32,
    /// If the boxes leave more than this percentage of the background as it was, the sweep is done again at
    /// random, within this effort.
    pub blank_percent: usize,
    pub random_sweep_effort: Effort,
    /// How strongly choices in those boxes lean towards the counts.
    pub box_count_bias: f64,

    // Crystals.
    /// How far a choice looks for states to imitate, on a flat grid.
    pub flat_imitation_radius: usize,
    /// What is added to each state's uses there, so that none is ruled out. Above 0.
    pub uses_of_unused_state: f64,

    // Mending counts.
    /// Each box has a random radius from 2 up to this at first,
    pub first_count_radius: usize,
    /// which grows by one for so many boxes that come no nearer,
    pub misses_per_radius: usize,
    /// up to this.
    pub widest_count_radius: usize,
    /// While a `reach` is mended, a cell of `every` that is out of reach is as bad as so many others.
    pub cells_worth_a_target: u64,
    /// This share of its boxes lie where the player's reach ends, and the others round what is missed.
    pub share_at_frontier: f64,
    /// How many random cells are tried to find such a place, or one for a new patch.
    pub tries_for_frontier: usize,
    /// A patch grows into the one of so many cells on its rim that is nearest to where it began. With more, it is rounder.
    /// It begins at the roomiest of as many places.
    pub rim_cells_compared: usize,
    /// A new piece keeps its distance from at most so many others.
    pub pieces_compared: usize,
    /// With samples, the pieces that `patches` needs take this part of their tiles' area, and the samples shape the rest.
    pub share_of_needed_pieces: f64,
    /// Each box leans towards the counts by one of these, at random.
    pub count_biases: [f64; 4],

    // The SAT solver.
    /// The work that loading one clause equals.
    pub work_per_clause: u64,
    /// The work that one conflict equals in a small formula.
    pub work_per_conflict: u64,
    /// In a large formula, a conflict equals one revision for so many clauses.
    pub clauses_per_conflict_work: u64,
    /// The conflicts for the first call on the whole problem. Each later one has twice as many.
    pub first_conflicts: u64,
    /// What a call costs even if it meets no conflict, in conflicts.
    pub least_conflicts: u64,

    // Side questions.
    /// For doing without the tiles of weight 0.
    pub zero_weight_effort: Effort,
    /// For learning, at compile time, whether a tile's interior can be filled.
    pub interior_effort: Effort,
    /// For a search against another solver's "unsatisfiable".
    pub cross_check_work: u64,

    // Counting arguments.
    /// For a proof of what a counting argument has shown, which may be astronomically long.
    pub conflicts_against_counting: u64,
    /// The work that a matching and a linear program take, for each cell of each placement.
    pub work_per_matching_entry: u64,
    pub work_per_program_entry: u64,
    /// Neither is tried if it would take more.
    pub most_bottleneck_work: u64,

    // Exact counts.
    /// For learning that there is no solution at all, before a frontier is tried.
    pub refutation_effort: Effort,
    /// A frontier takes so many steps for each unit of the work of going through the solutions.
    pub frontier_steps_per_work: u64,
    /// A frontier of more nodes than this is not tried.
    pub widest_frontier: usize,
    /// Without a timeout, a uniform draw gives up going through the solutions after this much work.
    pub uniform_work: u64,

    // Optimising.
    /// For a search of the whole grid for a solution that meets the bound.
    pub bound_effort: Effort,
    /// For the exact refill of one box. A box that takes more is narrowed, and one that takes less is widened.
    pub exact_box_work: u64,
    /// A box is at most this many times as long as it is wide.
    pub longest_box_ratio: usize,
    /// The search of the whole problem for a proof gets a turn once refills have gained nothing for this
    /// many times the work that the turn will take.
    pub refill_work_per_proof_work: u64,

    // Polishing.
    /// The passes that `balance` gets, unless the user gives a number.
    pub balance_passes: u32,
    /// An object of a layered map goes to the best of so many places, and brings at most about so many others along.
    pub places_to_compare: usize,
    pub largest_cluster: usize,
    /// There is no such bound if so many times as many are wanted as the sample has.
    pub crowded_objects: f64,
    /// The ground is made anew for one that has so many parts, or is the first of its kind: at the best of so many
    /// places, this far round it, until that has failed so many times in a row.
    pub fewest_parts_to_make_room: usize,
    pub places_to_make_room: usize,
    pub margin_to_make_room: i32,
    pub tries_to_make_room: usize,
    /// That may take the ground this much further from the sample's.
    pub ground_given_to_objects: f64,
    /// `polish = "auto"` refills about so many cells in all, in at most so many passes.
    pub cells_to_polish: u64,
    pub most_automatic_passes: u64,
    /// The sides of its boxes, on a flat grid and on one with depth, and their radii on a graph.
    pub flat_polish_sides: RangeInclusive<i32>,
    pub solid_polish_sides: RangeInclusive<i32>,
    pub graph_polish_radii: RangeInclusive<usize>,
    /// It ends early at this distance.
    pub near_enough: f64,
    /// How many first fills are compared, and the percentage of the passes that each gets before that.
    pub first_fills: u64,
    pub trial_percent: u64,
    /// For each further first fill.
    pub first_fill_effort: Effort,

    /// For each width of margin that an extension tries.
    pub margin_effort: Effort,

    // Quilts.
    /// A sample with so many atoms counts as a map, and one with fewer as a picture.
    pub fewest_atoms_of_map: usize,
    /// A smaller grid is never quilted.
    pub fewest_nodes_for_quilt: usize,
    /// A smaller grid is solved whole first, and quilted only if that comes out so far from the sample.
    pub fewest_nodes_to_quilt_first: usize,
    pub far_enough_for_quilt: f64,
    /// A background gets a layer if it is this share of the sample.
    pub common_background: f64,
    /// The longest side of a box, and how far it overlaps the next. A larger box fails more often, and loses more.
    pub quilt_box_side: i32,
    pub quilt_overlap: i32,
    /// A box is given up after so many repairs in one place, and tried in parts if it is longer than this.
    pub failures_in_map_box: u8,
    pub smallest_map_box: i32,
    /// The boxes that are filled at once. The threads wait for each other after those.
    pub quilt_batches: RangeInclusive<usize>,
    /// A box is steered as if so many nodes of the rest lay beside it.
    pub inherited_nodes: f64,
    /// A quilt is given up if so many boxes, or a quarter of all, are further than this from the sample.
    pub boxes_to_judge_quilt: usize,
    pub furthest_quilt: f64,

    // Blocks.
    /// A smaller grid is solved whole, on one core.
    pub fewest_nodes_for_blocks: usize,
    /// The side of a block, without depth and with it, and how far it overlaps the next.
    pub flat_block_side: i32,
    pub solid_block_side: i32,
    pub block_overlap: i32,
    pub block_effort: Effort,
    /// The blocks that are tried before any is mended. The threads wait for each other at its end.
    pub blocks_per_round: usize,

    // Worlds.
    /// The side of a world's boxes, without depth and with it, unless so many of the longest tile are longer.
    pub flat_world_box: u32,
    pub solid_world_box: u32,
    pub tiles_across_world_box: u32,
    /// The side without depth for a map, and for tiles so hard that repair finds no lifelike base.
    pub hard_world_box: u32,
    /// A box is given up after so many repairs in one place. More seldom succeed, since a line is trapped there.
    pub failures_in_world_box: u8,
    /// For each side of a base that is tried,
    pub base_effort: Effort,
    /// and for a lifelike one where the plain one would also serve. Those that succeed take about 12 for each node.
    pub quick_base_effort: Effort,
    /// So many further bases are tried, while the best lacks a pattern that has this share of the sample.
    pub tries_for_missing_pattern: u64,
    pub common_pattern: f64,
    /// The work between two looks at the clock, while a window is prepared.
    pub work_between_pauses: u64,
    /// A plain base will do if this share of a trial differs from it, and the trial is this near to the sample.
    pub least_change: f64,
    pub near_enough_world: f64,
    /// Otherwise a base of one of these sides takes its place, if its trial is nearer by this much.
    pub lifelike_base_sides: [u32; 3],
    pub gain_for_repeats: f64,

    // Sessions.
    /// The radius of the widest box that is refilled round a broken pin, before the schedule takes over.
    pub widest_pin_radius: usize,
    /// For filling one box, by the nodes in the box.
    pub box_effort: Effort,
    /// For each width of the part that is made anew after an edit, by the nodes in it.
    pub near_effort: Effort,
    /// After an edit, each broken spot is first mended in a box with one of these margins,
    pub patch_margins: [i32; 2],
    /// unless those boxes are more than this share of the grid.
    pub most_patched: f64,
    /// Fresh random solves to try for a new solution, before going through all solutions in turn.
    pub tries_for_new_solution: usize,
}

pub(crate) const TUNING: Tuning = Tuning {
    conflicts_before_stuck: 6,
    longest_detour: 300,
    short_trail: 1 << 12,
    long_trail: 1 << 19,
    shortest_rollback: 4,
    native_effort: Effort { per_node: 2000, fixed: 50_000_000 },
    most_restarts: 10_000,
    few_patterns: 2,
    lazy_above: 48,
    hasty_lazy_above: 32,
    lazy_percent: 30,
    careful_lazy_percent: 80,
    few_states: 192,
    work_between_polls: 10_000,

    voids_per_grid: 16,
    void_sizes: 24..=150,
    refusals_per_doubling: 16,

    scatter_below_one_in: 32,
    scatter_probes: 64,
    pace: 1.03,
    count_bias: 1e4,

    smoothing: 3.0,
    least_ratio: 0.8,
    greatest_ratio: 3.0,
    lacking_ratio: 1.1,
    lacking_classes: 3,
    most_states_to_hurry: 12,
    changes_between_reviews: 64,

    credit_for_progress: 2,
    shortest_turn: 100_000,
    repair: Priority { delay: Effort { per_node: 0, fixed: 0 }, price: 2 },
    relax: Priority { delay: Effort { per_node: 2, fixed: 200_000 }, price: 1 },
    sweep: Priority { delay: Effort { per_node: 4, fixed: 400_000 }, price: 2 },
    crystal: Priority { delay: Effort { per_node: 40, fixed: 800_000 }, price: 2 },
    first_backtrack_work: 250_000,
    backtrack: Priority { delay: Effort { per_node: 0, fixed: 0 }, price: 4 },
    sat: Priority { delay: Effort { per_node: 0, fixed: 200_000 }, price: 1 },
    formula_loads_before_sat: 8,
    haste_for_verdict: 4,

    first_radius: 2.0,
    radius_growth: 1.2,
    margin: 3,
    failures_before_sat: 6,
    native_work_per_sat_work: 4,
    box_conflicts: 2000,

    flat_box_side: 24,
    solid_box_side: 10,
    box_stride_percent: 70,
    smallest_box_side: 8,
    spread_stride_percent: 50,
    tries_to_spread: 4,
    blank_percent: 92,
    random_sweep_effort: Effort { per_node: 200, fixed: 1_000_000 },
    box_count_bias: 100.0,

    flat_imitation_radius: 6,
    uses_of_unused_state: 0.2,

    first_count_radius: 5,
    misses_per_radius: 8,
    widest_count_radius: 20,
    cells_worth_a_target: 4,
    share_at_frontier: 0.7,
    tries_for_frontier: 200,
    rim_cells_compared: 3,
    pieces_compared: 256,
    share_of_needed_pieces: 0.3,
    count_biases: [1.0, 10.0, 1e3, 1e6],

    work_per_clause: 12,
    work_per_conflict: 1000,
    clauses_per_conflict_work: 200,
    first_conflicts: 1000,
    least_conflicts: 20,

    zero_weight_effort: Effort { per_node: 200, fixed: 2_000_000 },
    interior_effort: Effort { per_node: 2000, fixed: 20_000_000 },
    cross_check_work: 5_000_000,

    conflicts_against_counting: 100_000,
    work_per_matching_entry: 4,
    work_per_program_entry: 100,
    most_bottleneck_work: 2_000_000_000,

    refutation_effort: Effort { per_node: 100, fixed: 200_000 },
    frontier_steps_per_work: 8,
    widest_frontier: 1024,
    uniform_work: 100_000_000,

    bound_effort: Effort { per_node: 300, fixed: 300_000 },
    exact_box_work: 200_000,
    longest_box_ratio: 6,
    refill_work_per_proof_work: 2,

    balance_passes: 4,
    places_to_compare: 48,
    largest_cluster: 40,
    crowded_objects: 1.25,
    fewest_parts_to_make_room: 8,
    places_to_make_room: 60,
    margin_to_make_room: 4,
    tries_to_make_room: 6,
    ground_given_to_objects: 0.03,
    cells_to_polish: 100_000,
    most_automatic_passes: 20,
    flat_polish_sides: 8..=24,
    solid_polish_sides: 4..=10,
    graph_polish_radii: 1..=3,
    near_enough: 0.005,
    first_fills: 4,
    trial_percent: 10,
    first_fill_effort: Effort { per_node: 300, fixed: 100_000 },

    margin_effort: Effort { per_node: 500, fixed: 3_000_000 },

    fewest_atoms_of_map: 24,
    fewest_nodes_for_quilt: 40 * 40,
    fewest_nodes_to_quilt_first: 80 * 80,
    far_enough_for_quilt: 0.33,
    common_background: 0.03,
    quilt_box_side: 28,
    quilt_overlap: 3,
    failures_in_map_box: 2,
    smallest_map_box: 17,
    quilt_batches: 16..=256,
    inherited_nodes: 2000.0,
    boxes_to_judge_quilt: 16,
    furthest_quilt: 0.48,

    fewest_nodes_for_blocks: 1_000_000,
    flat_block_side: 192,
    solid_block_side: 80,
    block_overlap: 20,
    blocks_per_round: 64,
    block_effort: Effort { per_node: 500, fixed: 1_000_000 },

    flat_world_box: 47,
    solid_world_box: 15,
    tiles_across_world_box: 3,
    hard_world_box: 31,
    failures_in_world_box: 6,
    base_effort: Effort { per_node: 300, fixed: 500_000 },
    quick_base_effort: Effort { per_node: 20, fixed: 10_000 },
    tries_for_missing_pattern: 3,
    common_pattern: 0.02,
    work_between_pauses: 500,
    least_change: 0.03,
    near_enough_world: 0.15,
    lifelike_base_sides: [64, 60, 36],
    gain_for_repeats: 0.05,

    widest_pin_radius: 4,
    box_effort: Effort { per_node: 40, fixed: 2000 },
    near_effort: Effort { per_node: 300, fixed: 30_000 },
    patch_margins: [12, 32],
    most_patched: 0.3,
    tries_for_new_solution: 4,
};
