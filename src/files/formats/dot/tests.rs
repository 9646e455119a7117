//! DOT is read as Graphviz reads it.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::problem::graph::Graph;

/// Graphs, each with its edges as `tail head label`.
const GRAPHS: [(&str, &[&str]); 14] = [
    ("graph { a -- b, c; b -- c }", &["a b edge", "a c edge", "b c edge"]),
    ("graph { a, b -- c:port:n [label=x] }", &["a c x", "b c x"]),
    ("graph { subgraph s { a -- b } c -- subgraph s {} }", &["a b edge", "c a edge", "c b edge"]),
    ("graph { subgraph s {a} subgraph t { subgraph s {b} } c -- subgraph s {} }", &["c a edge"]),
    ("digraph { subgraph s {a} -> b -> subgraph s {c} }", &["a b edge", "b a edge", "b c edge", "c b edge"]),
    ("graph { edge [label=x] a -- b [label=\"\"]; b -- c }", &["a b edge", "b c x"]),
    (
        "graph { subgraph s { edge [label=x] } edge [label=y] subgraph s { a -- b } { b -- c } }",
        &["a b x", "b c y"],
    ),
    ("graph { { a -- b } [label=x] node [label=y] { c { d } } -- a }", &["a b edge", "c a edge", "d a edge"]),
    ("strict graph { a -- b [label=x]; b -- a [label=y]; edge [label=z] a -- b }", &["a b y"]),
    ("strict digraph { a -> b; b -> a; a -> b [label=x] }", &["a b x", "b a edge"]),
    ("graph { a -- b [key=k, label=x]; b -- a [key=k; label=y]; a -- b }", &["a b edge", "a b y"]),
    ("graph { \"a\" + \"b\" -- <c> [label=\"x\\\ny\"] }", &["ab c xy"]),
    ("GRAPH g { rank = same; -1.5--.5 /* a -- b */ // c\n# d\n}", &["-1.5 .5 edge"]),
    ("graph { \"node\" -- \"a\\\\\" -- \"b\\\"\" }", &["a\\\\ b\" edge", "node a\\\\ edge"]),
];

/// What Graphviz refuses, each with a part of our message.
const MALFORMED: [(&str, &str); 8] = [
    ("graph { a -> b }", "`--` in a `graph`"),
    ("digraph { a -- b }", "`->` in a `digraph`"),
    ("graph { a -- node }", "not `node`"),
    ("graph { a -- b [label] }", "`=`"),
    ("graph { a.b -- c }", "quotes"),
    ("graph { a -- subgraph s }", "`{`"),
    ("graph { a + b }", "not `+`"),
    ("graph { a -- b", "not the end of the file"),
];

fn edges_of(graph: &Graph) -> Vec<String> {
    let node = |node: u32| &graph.nodes.list[node as usize];
    let label = |label: u32| &graph.labels.list[label as usize];
    graph
        .edges
        .iter()
        .map(|edge| format!("{} {} {}", node(edge.from), node(edge.to), label(edge.label)))
        .sorted()
        .collect()
}

#[test]
fn each_construct_gives_its_edges() {
    for (text, edges) in GRAPHS {
        assert_eq!(edges_of(&Graph::from_dot(text).unwrap()), edges, "{text}");
    }
}

#[test]
fn what_is_not_dot_is_refused_with_its_line() {
    // Graphviz takes these two, with a warning and as two graphs.
    let doubtful = [("graph { 1a -- b }", "quotes"), ("graph { a } graph { b }", "one graph")];
    for (text, words) in MALFORMED.into_iter().chain(doubtful) {
        let error = Graph::from_dot(&format!("\n{text}")).unwrap_err();
        assert!(error.message().contains(words) && error.line() == Some(2), "{text}: {error}");
    }
}

/// Runs one of Graphviz's programs on `text`.
fn graphviz(program: &str, arguments: &[&str], text: &str) -> Output {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{program}: {error}"));
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

fn random_statements(rng: &mut rand_xoshiro::Xoshiro256PlusPlus, arrow: &str, depth: u32) -> String {
    let mut text = String::new();
    for _ in 0..rng.random_range(0..4) {
        text += ["", "", "edge [label=p] ", "edge [label=\"\"]; ", "x = y "].choose(rng).unwrap();
        for end in 0..rng.random_range(1..4) {
            text += if end > 0 { arrow } else { "" };
            if depth > 0 && rng.random_bool(0.4) {
                text += ["", "subgraph ", "subgraph s ", "subgraph t "].choose(rng).unwrap();
                text += &format!("{{ {} }}", random_statements(rng, arrow, depth - 1));
            } else {
                text += ["a", "b", "c:n", "\"a\"", "d, b", "7"].choose(rng).unwrap();
            }
        }
        text += [" ", "; ", " [label=q] ", " [color=red][label=r];"].choose(rng).unwrap();
    }
    text
}

#[test]
#[ignore = "needs Graphviz's gvpr and nop"]
fn graphviz_agrees() {
    const LIST: &str = r#"E { printf("%s %s %s\n", tail.name, head.name, hasAttr($, "label") && $.label != "" ? $.label : "edge") }"#;
    let random = (0..200).map(|seed| {
        let rng = &mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let kinds =
            [("graph", " -- "), ("digraph", " -> "), ("strict graph", " -- "), ("strict digraph", " -> ")];
        let (kind, arrow) = kinds.choose(rng).unwrap();
        format!("{kind} {{ {} }}", random_statements(rng, arrow, 2))
    });
    for text in GRAPHS.iter().map(|graph| graph.0.to_owned()).chain(random) {
        let listed = String::from_utf8(graphviz("gvpr", &[LIST], &text).stdout).unwrap();
        assert_eq!(
            edges_of(&Graph::from_dot(&text).unwrap()),
            listed.lines().sorted().collect_vec(),
            "{text}"
        );
    }
    for (text, _) in MALFORMED {
        assert!(!graphviz("nop", &[], text).status.success(), "{text}");
    }
}
