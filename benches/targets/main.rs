//! Every speed and memory target, beside its figure. `cargo bench -- WORD` runs the groups whose name has it.
//!
//! Most groups need the benchmark corpus in `../shared/corpus`, and say so if it is not there.

mod classes;
mod exact;
mod groups;
mod kits;
mod layered;
mod levels;
mod likeness;
mod measure;
mod scale;
mod steady;
mod turning;
mod worlds;

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match words.split_first().map(|(first, rest)| (first.as_str(), rest)) {
        Some((measure::CHILD, rest)) => return measure::child(rest),
        Some((measure::COMMAND, _)) => return measure::command(&words),
        _ => {}
    }
    println!("| work | target | measured | |\n|---|---|---|---|");
    for (name, needs_corpus, run) in groups::ALL {
        if !words.iter().all(|word| name.contains(word)) {
            continue;
        }
        if *needs_corpus && !measure::corpus("").is_dir() {
            println!("| {name} | | not run: there is no corpus | |");
        } else {
            run();
        }
    }
}
