//! Results in Markdown: a counterexample that explains, a proof's hypotheses, solutions, a run.

use serde_json::json;
use setspec_language::{FileId, Hypothesis};

use super::markdown::{block, code, prose};
use super::{drawing, values};
use crate::engine::binding::Binding;
use crate::engine::examples::More;
use crate::engine::explain::Explanation;
use crate::engine::trace::Trace;
use crate::engine::{Outcome, Results, Verdict, notes};
use crate::lsp::proofs::verdicts::{Group, Status, Strengthening, Verdicts};
use crate::lsp::views::command::Command;
use crate::lsp::views::lenses::mark;
use crate::lsp::views::{diagnostics, missing};
use crate::simulator::reach::Reach;
use crate::text::{capitalised, counted, one_line, shortened};

/// More results than this are counted and not shown.
pub const MOST_RESULTS: usize = 4;
/// Of a longer list, only so many entries are shown.
const LONGEST_LIST: usize = 30;

pub struct Writer<'v> {
    pub verdicts: &'v Verdicts,
    /// Whether the client shows images and follows links to commands.
    pub views: bool,
    /// Where the pointer is.
    pub offset: usize,
}

impl Writer<'_> {
    pub fn machine(&self, group: &Group) -> String {
        let standing = self.verdicts.group_standing(group);
        let outcomes = group.results.iter().filter_map(|&position| self.verdicts.outcome(position));
        let troubles = outcomes.filter(|outcome| outcome.is_troubled());
        let troubles = list(troubles.map(|outcome| prose(&capitalised(&outcome.headline()))).collect());
        let note = notes::on_assumptions(self.spec()).map(|note| prose(&note)).unwrap_or_default();
        paragraphs([format!("**{} {}**", mark(standing.tone), capitalised(&standing.summary)), troubles, note])
    }

    /// What is wrong in full, and then the proofs in brief. They are those of one item, or else of one invariant.
    pub fn results(&self, results: &[usize], of_one_item: bool) -> Option<String> {
        let standing = self.verdicts.standing(results.iter().copied(), 0);
        let outcomes = results.iter().filter_map(|&position| self.verdicts.outcome(position));
        let (proved, mut others): (Vec<_>, Vec<_>) = outcomes.partition(|outcome| outcome.verdict() == Verdict::Proved);
        if let ([only], [_]) = (proved.as_slice(), results) {
            return Some(self.outcome(*only));
        }
        others.sort_by_key(|outcome| (std::cmp::Reverse(outcome.tone()), outcome.basis.is_some()));
        others.dedup_by_key(|outcome| &outcome.source().obligation.name);
        let mut sections: Vec<_> = others.iter().take(MOST_RESULTS).map(|outcome| self.outcome(*outcome)).collect();
        let advice = match standing.status {
            Status::Stale => "Not proved since it last changed. Save, or run Prove.",
            _ => "",
        };
        if results.len() > 1 || results.len() == 1 && sections.is_empty() {
            let proofs =
                proved.iter().filter(|_| others.is_empty()).map(|outcome| self.proof_in_brief(*outcome, of_one_item));
            let summary = if results.len() > 1 { &standing.summary } else { standing.status.word() };
            let heading = format!("**{} {}**", mark(standing.tone), capitalised(summary));
            sections.push(paragraphs([heading, advice.to_owned(), list(proofs.collect())]));
        }
        (!sections.is_empty()).then(|| sections.join("\n\n---\n\n"))
    }

    pub fn outcome(&self, outcome: Outcome) -> String {
        let (verdict, reason) = (outcome.verdict(), outcome.reason());
        // Such a client puts the diagnostics under the pointer first, and they say what can break what.
        let follows_diagnostic =
            self.views && diagnostics::place(&self.verdicts.analysis, outcome).touches(FileId::ROOT, self.offset);
        let title = match (verdict, outcome.invariant(), outcome.short_name().split_once('/')) {
            (Verdict::Refuted, _, Some((_, part))) if follows_diagnostic => code(part),
            (Verdict::Refuted, Some(_), Some((item, invariant))) => prose(&format!("`{item}` can break `{invariant}`")),
            (Verdict::None, ..) => "No solution".to_owned(),
            _ => capitalised(outcome.words()),
        };
        let title = format!("**{} {title}**", mark(outcome.tone()));
        let (trace, explanation) = (outcome.trace().filter(|_| outcome.basis.is_none()), outcome.explanation());
        // Editors show only the first few lines of a hover, so the cause shares the title's.
        let cause = match (&reason, trace.as_ref().and_then(|trace| trace.failure.as_ref()), &explanation) {
            (Some(reason), ..) => format!(": {}.", prose(reason)),
            (_, Some(failure), _) => format!(": {}: {}", prose(&failure.message), complaint(&failure.explanation, "")),
            (.., Some(explanation)) => format!(": {}", complaint(explanation, outcome.moment())),
            _ => String::new(),
        };
        let body = match (verdict, trace) {
            (Verdict::Unknown, _) if outcome.source().record.is_out_of_time() => {
                self.link("Prove for longer", Command::ProveLonger, outcome)
            }
            (Verdict::Unknown | Verdict::None, _) => String::new(),
            (_, Some(trace)) => self.run(outcome, &trace),
            (Verdict::Proved, _) => self.proof(outcome),
            (Verdict::Found, _) => self.solutions(outcome),
            _ => self.counterexample(outcome, explanation.as_ref()),
        };
        paragraphs([title + &cause, body])
    }

    fn counterexample(&self, outcome: Outcome, explanation: Option<&Explanation>) -> String {
        let (source, bindings) = (outcome.source(), outcome.values().unwrap_or_default());
        let intervals = explanation.iter().flat_map(|own| &own.parts).filter(|part| part.value.as_set().is_some());
        let intervals = intervals.filter(|part| bindings.iter().all(|own| own.name != part.name));
        let drawn: Vec<_> = bindings.iter().chain(intervals).collect();
        let footer = source.record.examples().map(|examples| {
            let number = (examples.count() > 1).then(|| format!("Counterexample {}.", examples.count()));
            let next = match &examples.more {
                More::NotAsked | More::Yes => {
                    self.link("Another counterexample", Command::AnotherCounterexample, outcome)
                }
                more => prose(&more.sentence("counterexample").unwrap_or_default()),
            };
            number.into_iter().chain([next]).collect::<Vec<_>>().join(" ")
        });
        let (needs, reach) = self.reality(outcome);
        paragraphs([
            needs,
            values::table(
                &bindings,
                source.machine().zip(source.operation()).filter(|_| self.spec().check(source.obligation).is_none()),
            ),
            drawing::number_line(&drawn, self.views),
            [reach].into_iter().chain(footer).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · "),
            values::relations(self.spec(), &bindings),
        ])
    }

    /// What the invariant lacks, or else whether a run reaches the counterexample.
    fn reality(&self, outcome: Outcome) -> (String, String) {
        let search = self.verdicts.strengthening(outcome);
        if let Some(Strengthening::Found(added, _)) = search {
            let needs = added.iter().map(|own| code(own)).collect::<Vec<_>>().join(", ");
            let lead = if outcome.verdict() == Verdict::Refuted { "True" } else { "Defined" };
            let link = self.link(missing::FIX_TITLE, Command::AddInvariants, outcome);
            return (format!("{lead}, but needs: {needs}. {link}").trim_end().to_owned(), String::new());
        }
        let (sentence, link) = match (self.verdicts.reach(outcome), search.and_then(missing::progress)) {
            (Some(Reach::Reached { run, proviso: None }), _) if run.len() > 1 => (
                format!("a run reaches this: {}", counted(run.len() - 1, "step")),
                self.link("Show the run", Command::Simulate, outcome),
            ),
            (Some(reach @ Reach::Reached { .. }), _) => {
                (reach.summary(), self.link("Show the run", Command::Simulate, outcome))
            }
            (_, Some(progress)) => (progress, self.link("Cancel", Command::Cancel, outcome)),
            (Some(reach), None) => (reach.summary(), String::new()),
            (None, None) => return Default::default(),
        };
        (String::new(), format!("{}. {link}", prose(&capitalised(&sentence))).trim_end().to_owned())
    }

    fn solutions(&self, outcome: Outcome) -> String {
        let Some((solutions, more)) = outcome.solutions() else { return String::new() };
        let skipped = solutions.len().saturating_sub(LONGEST_LIST);
        let lines =
            solutions.iter().enumerate().skip(skipped).map(|(at, own)| format!("{}. {}", at + 1, code(&own.text)));
        let latest: &[Binding] = solutions.last().map_or(&[], |solution| &solution.values);
        let next =
            if *more == More::No { String::new() } else { self.link("Next solution", Command::NextSolution, outcome) };
        paragraphs([
            lines.collect::<Vec<_>>().join("\n"),
            drawing::number_line(&latest.iter().collect::<Vec<_>>(), self.views),
            values::relations(self.spec(), latest),
            format!("{} {next}", prose(&more.sentence("solution").unwrap_or_default())).trim().to_owned(),
        ])
    }

    fn run(&self, outcome: Outcome, trace: &Trace) -> String {
        const LONGEST_LINE: usize = 160;
        let text = trace.to_string();
        let lines: Vec<_> = text.lines().map(|line| shortened(line, LONGEST_LINE)).collect();
        let steps = lines[lines.len().saturating_sub(LONGEST_LIST)..].join("\n");
        let last_state = trace.steps.last().filter(|_| trace.failure.is_some() && trace.steps.len() > 1);
        paragraphs([
            if steps.is_empty() { steps } else { block("text", &steps) },
            last_state.map(|step| values::table(&step.state, None)).unwrap_or_default(),
            self.link("Simulate", Command::Simulate, outcome),
        ])
    }

    fn proof(&self, outcome: Outcome) -> String {
        let Some((hypotheses, is_minimal)) = outcome.needed_hypotheses() else { return String::new() };
        let entry = |hypothesis: &Hypothesis| {
            let formula = self.quoted(hypothesis, outcome, usize::MAX);
            let label =
                hypothesis.label.as_ref().filter(|_| !outcome.obligation.item.span.contains(hypothesis.expr.span()));
            label.map_or_else(|| formula.clone(), |label| format!("{formula} ({})", code(label)))
        };
        let mut entries: Vec<_> = hypotheses.iter().map(entry).collect();
        entries.dedup();
        match (entries.is_empty(), is_minimal) {
            (true, _) => "It needs no hypotheses.".to_owned(),
            (_, true) => paragraphs(["It needs these hypotheses:".to_owned(), list(entries)]),
            (_, false) => paragraphs(["These hypotheses are enough, though fewer may be:".to_owned(), list(entries)]),
        }
    }

    /// Axioms and invariants by their names, and the item's own conjuncts by their text.
    fn proof_in_brief(&self, outcome: Outcome, of_one_item: bool) -> String {
        let (item, part) = outcome.short_name().split_once('/').unwrap_or((outcome.short_name(), ""));
        let name = match (part, of_one_item) {
            ("", _) => "Well-definedness".to_owned(),
            (part, true) => code(part),
            (_, false) => code(item),
        };
        let Some((hypotheses, _)) = outcome.needed_hypotheses() else { return name };
        let entry = |hypothesis: &Hypothesis| match hypothesis.label.as_deref().filter(|label| *label != item) {
            Some(label) => code(label),
            None => self.quoted(hypothesis, outcome, 60),
        };
        let mut entries: Vec<_> = hypotheses.iter().map(entry).collect();
        entries.dedup();
        match entries.as_slice() {
            [] => format!("{name} needs no hypotheses"),
            [only] if *only == code(part) => format!("{name} needs only itself"),
            _ => format!("{name} needs {}", entries.join(", ")),
        }
    }

    fn spec(&self) -> &setspec_language::Specification {
        &self.verdicts.analysis.spec
    }

    fn quoted(&self, hypothesis: &Hypothesis, outcome: Outcome, limit: usize) -> String {
        // A B substitution becomes one formula, which has the place of its whole operation.
        match hypothesis.expr.span() {
            span if span == outcome.obligation.item.span => "the effect of the step".to_owned(),
            span => code(&shortened(&one_line(self.spec().sources.text(span)), limit)),
        }
    }

    /// Empty for a client that has only the lens for it.
    fn link(&self, title: &str, command: Command, outcome: Outcome) -> String {
        if !self.views {
            return String::new();
        }
        let arguments = json!([{"uri": self.verdicts.analysis.uri, "name": outcome.obligation.name}]).to_string();
        let encoded =
            |text: &str| percent_encoding::utf8_percent_encode(text, percent_encoding::NON_ALPHANUMERIC).to_string();
        format!("[{title}](command:{}?{})", command.name(), encoded(&arguments))
    }
}

/// "`card(S) < 3` is false, with `card(S) = 3`."
fn complaint(explanation: &Explanation, when: &str) -> String {
    let parts: Vec<_> =
        explanation.parts.iter().map(|part| code(&format!("{} = {}", part.name, shortened(&part.text, 80)))).collect();
    let parts = if parts.is_empty() { String::new() } else { format!(", with {}", parts.join(", ")) };
    format!("{} {}{when}{parts}.", code(&explanation.formula), prose(&explanation.complaint))
}

fn list(mut entries: Vec<String>) -> String {
    if entries.len() > LONGEST_LIST {
        let more = entries.split_off(LONGEST_LIST).len();
        entries.push(format!("and {more} more"));
    }
    entries.iter().map(|entry| format!("- {entry}")).collect::<Vec<_>>().join("\n")
}

fn paragraphs(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}
