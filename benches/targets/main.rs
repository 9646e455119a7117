//! Every speed and memory target, beside its figure. `cargo bench -- WORD` runs the groups whose name has it.
//!
//! Most groups need the benchmark corpus in `../shared/corpus`, and say so if it is not there.

mod classes;
mod exact;
mod groups;
mod levels;
mod likeness;
mod measure;
mod scale;
mod worlds;

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if let Some((measure::CHILD, rest)) = words.split_first().map(|(first, rest)| (first.as_str(), rest)) {
        return measure::child(rest);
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
