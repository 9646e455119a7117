//! An answer as JSON. Every front end gives these fields, and no others of its own making.

use std::io::{self, Write};

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::answer::{Answer, Content, Part};
use super::question::Question;
use crate::base::error::Result;
use crate::base::status::Status;
use crate::draw::diagram::fill_key;
use crate::explain::compare::Trial;
use crate::explain::usage::{Presence, Usage};
use crate::files::answer::{AnswerOut, distance_field, head};
use crate::files::refutation::{cause_fields, refutation_fields};
use crate::files::save::to_bytes;
use crate::layers::{Layering, Object, Role};
use crate::problem::moves::Move;
use crate::problem::survey::Survey;
use crate::solve::solver::Info;

const PRESENCES: [(Presence, &str); 3] =
    [(Presence::Never, "never"), (Presence::Always, "always"), (Presence::Unknown, "undecided")];

impl Answer {
    /// What the command line prints with `--json`.
    ///
    /// # Errors
    /// If there is not the memory for it.
    pub fn to_json(&self) -> Result<String> {
        self.check_memory_for_json()?;
        Ok(String::from_utf8_lossy(&to_bytes(&|out| self.write_json(out))?).into_owned())
    }

    fn check_memory_for_json(&self) -> Result<()> {
        const BYTES_PER_CELL: u64 = 150;
        let cells = self.solution().map_or(0, |solution| solution.size.volume());
        crate::base::limits::check_memory(BYTES_PER_CELL * cells, || {
            "the JSON of this result is too large".to_owned()
        })
    }

    /// As [`to_json`](Self::to_json), without ever holding all of it.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(total) = &self.findings.total {
            // By hand, since the count may have more digits than a JSON library's numbers.
            let rest = Value::Object(self.fields()).to_string();
            return writeln!(out, r#"{{"count":{},{}"#, total.digits(), &rest[1..]);
        }
        match &self.content {
            Content::Window(window) => window.write_json(out),
            Content::Structure(models, structure) => {
                out.write_all(structure.json_of_parts(models).as_bytes())
            }
            _ if self.is_about_a_solution() => {
                AnswerOut { fields: self.fields(), solution: self.solution() }.write(out)
            }
            _ => writeln!(out, "{}", Value::Object(self.fields())),
        }
    }

    fn is_about_a_solution(&self) -> bool {
        matches!(self.question, Question::Solve | Question::Chunk | Question::Check | Question::Decode)
    }

    /// All but the tiles, and the number of a count, which is there as `digits`.
    pub(crate) fn fields(&self) -> Map<String, Value> {
        if self.is_about_a_solution() {
            return self.solution_fields();
        }
        let findings = &self.findings;
        let found = match self.question {
            Question::Count => json!(findings.total.as_ref().map(|total| json!({ "digits": total.digits(), "exact": total.exact }))),
            Question::Sweep => {
                let sizes = findings.fills.iter().map(|&(size, fill)| json!({ "size": size.lengths(), "status": fill_key(fill).0 }));
                json!({ "sizes": sizes.collect_vec() })
            }
            Question::Compare => json!({ "engines": findings.trials.iter().map(trial_entry).collect_vec() }),
            _ if self.status == Status::Unknown => Value::Null,
            Question::Info => findings.info.as_ref().map_or_else(|| assembly_entry(&findings.parts), |info| self.info_entry(info)),
            Question::Verify => json!({ "valid": findings.fault.is_none(), "fault": findings.fault.as_ref().map(ToString::to_string) }),
            _ => json!(self.formula_size().map(|size| json!({ "variables": size.variables, "clauses": size.clauses, "literals": size.literals }))),
        };
        let mut fields = object(found);
        if self.status == Status::Unknown {
            fields.insert("status".to_owned(), json!(self.status.word()));
            fields.extend(self.reason.as_ref().map(|reason| ("reason".to_owned(), json!(reason))));
        }
        fields
    }

    fn solution_fields(&self) -> Map<String, Value> {
        let findings = &self.findings;
        let mut fields = head(self.status, self.size, self.seed);
        let mut add = |more: Value| fields.extend(object(more));
        if matches!(self.content, Content::Window(_) | Content::Structure(..)) {
            add(json!({ "origin": self.origin() }));
        }
        add(Map::from_iter(self.solution().and_then(distance_field)).into());
        add(json!(findings.component.as_ref().map(|component| json!({ "component": component }))));
        match (self.cause(), &findings.argument) {
            (Some(cause), _) => add(cause_fields(cause).into()),
            (None, Some(argument)) => {
                add(json!({ "reason": argument.reason }));
                add(Map::from_iter(refutation_fields(argument.refutation.as_ref())).into());
            }
            (None, None) => {}
        }
        add(json!(findings.objective.map(
            |best| json!({ "objective": best.count, "bound": best.bound, "optimal": best.is_optimal })
        )));
        add(json!(findings.is_uniform.then(|| json!({ "uniform": true }))));
        add(json!(self.reason.as_ref().map(|reason| json!({ "reason": reason }))));
        add(json!(
            findings
                .margin
                .as_ref()
                .map(|margin| json!({ "margin": margin.width, "changed": margin.changed }))
        ));
        add(findings.usage.as_ref().map(usage_fields).unwrap_or_default().into());
        add(findings.added.clone().into());
        fields
    }

    fn info_entry(&self, info: &Info) -> Value {
        let listed = info.tiles.iter().zip(&info.transforms).map(|((name, orientations), transforms)| {
            let turns = transforms.iter().map(|transform| transform.number()).collect_vec();
            json!({ "name": name, "orientations": orientations, "turns": turns })
        });
        let sockets =
            info.sockets.iter().map(|own| json!({ "name": own.name, "tiles": own.tiles, "fits": own.fits }));
        let moves = info.moves.iter().map(
            |(key, moves)| json!({ "constraint": key, "moves": moves.iter().map(move_entry).collect_vec() }),
        );
        let mut entry = json!({
            "tiles": info.tiles.len(), "atoms": info.atoms, "patterns": info.patterns,
            "size": self.size.lengths(), "open_cells": info.open_cells, "tile_list": listed.collect_vec(),
            "sockets": sockets.collect_vec(), "moves": moves.collect_vec(),
        });
        self.findings.survey.iter().for_each(|survey| entry["kit"] = survey_entry(survey));
        self.findings.layering.iter().for_each(|layering| entry["layered"] = layering_entry(layering));
        entry
    }
}

/// Null has no fields.
fn object(value: Value) -> Map<String, Value> {
    if let Value::Object(fields) = value { fields } else { Map::new() }
}

fn move_entry(Move { step, clear, solid, needs }: &Move) -> Value {
    let needs = needs.iter().map(|(at, tiles)| json!({ "at": at, "tiles": tiles.0 }));
    json!({ "step": step, "clear": clear, "solid": solid, "needs": needs.collect_vec() })
}

fn survey_entry(survey: &Survey) -> Value {
    let origins: Map<String, Value> =
        survey.origins.iter().map(|(tile, origin)| (tile.clone(), json!(origin))).collect();
    let left_out = survey.left_out.iter().map(|(file, reason)| json!({ "file": file, "reason": reason }));
    json!({
        "cell": survey.cell, "origins": origins, "tolerance": survey.tolerance, "left_out": left_out.collect_vec(),
        "lonely": survey.lonely, "near_misses": survey.near_misses,
    })
}

fn layering_entry(layering: &Layering) -> Value {
    let object = |object: &Object| {
        let tiles = object.listing.parts.iter().map(|(at, gid)| json!({ "at": at, "gid": gid.0 }));
        json!({ "name": object.listing.name, "count": object.count(), "tiles": tiles.collect_vec() })
    };
    json!({
        "layers": layering.map.layers.iter().map(|layer| &layer.name).collect_vec(),
        "objects": layering.objects.iter().map(object).collect_vec(),
        "variants": layering.variants.iter().map(|set| set.iter().map(|gid| gid.0).collect_vec()).collect_vec(),
        "ground": layering.names(Role::Ground).collect_vec(), "patterns": layering.names(Role::Pattern).collect_vec(),
        "dropped": layering.riders.dropped,
    })
}

fn assembly_entry(parts: &[Part]) -> Value {
    let total = |count: fn(&Info) -> usize| parts.iter().map(|part| count(&part.info)).sum::<usize>();
    let entry = |Part { name, size, parent, info }: &Part| {
        let (parent, direction) = parent.clone().unzip();
        json!({
            "name": name, "size": size.lengths(), "parent": parent, "direction": direction,
            "tiles": info.tiles.len(), "atoms": info.atoms, "patterns": info.patterns,
        })
    };
    json!({
        "tiles": total(|info| info.tiles.len()), "atoms": total(|info| info.atoms), "patterns": total(|info| info.patterns),
        "components": parts.iter().map(entry).collect_vec(),
    })
}

fn trial_entry(trial: &Trial) -> Value {
    json!({
        "engine": trial.name, "verdict": trial.verdict(), "runs": trial.runs,
        "success_rate": trial.decided.len() as f64 / trial.runs as f64,
        "conflicts": trial.conflicts, "seconds": trial.time.as_secs_f64(),
    })
}

fn usage_fields(usage: &Usage) -> Map<String, Value> {
    let group = |&(presence, key): &(Presence, &str)| {
        let (tiles, orientations, patterns) = usage.with_presence(presence);
        let orientations = orientations
            .iter()
            .map(|(tile, number)| json!({ "tile": tile, "orientation": number }))
            .collect_vec();
        (key.to_owned(), json!({ "tiles": tiles, "orientations": orientations, "patterns": patterns }))
    };
    PRESENCES.iter().map(group).chain([("warnings".to_owned(), json!(usage.warnings))]).collect()
}
