//! Theorems, obligations and scenarios, against the interpreter's runs.

use super::generator::{FREE, Generator, equations, plain, program};
use super::interpreter::Interpreter;
use super::tally::Tally;
use super::terms::parse;
use crate::solving::seeds;

#[test]
fn a_theorem_is_proved_only_where_it_holds() {
    let mut tally = Tally::default();
    for seed in seeds(400) {
        let mut generator = Generator::new(seed, &FREE);
        let claim = plain(&generator.generate("$F", 1 + seed as u32 % 2));
        let mut interpreter = Interpreter::new(&generator.clauses, &generator.values);
        let [Ok(holds), Ok(is_denied)] = [true, false].map(|sign| interpreter.holds(&claim, sign)) else { continue };
        let (clauses, given) = (program(&generator.clauses), equations(&generator.values));
        let proof = format!("proof_t(A,B,Q,N,X) :- neg({given} implies t(A,B,Q,N,X)).");
        let text = format!("variables([A]).\n{clauses}theorem(t).\nt(A,B,Q,N,X) :- {claim}.\n{proof}");
        match tally.result(&text).map(|decided| decided.verdict) {
            // A premise that fails on a value of the wrong kind is false, and its implication true.
            Some("proved") if interpreter.has_met_undecided_premise && !holds => {}
            Some("proved") => tally.check(holds && !is_denied, "It does not hold.", &text),
            Some(_) => tally.check(!holds || is_denied, "It holds.", &text),
            None => {}
        }
    }
    tally.finish();
}

#[test]
fn no_run_breaks_what_is_proved_and_a_scenario_ends_where_the_run_does() {
    let mut tally = Tally::default();
    for seed in seeds(150) {
        let mut generator = Generator::new(seed, &[("A", 'S'), ("N", 'I')]);
        let invariant = plain(&generator.generate("$F | $I nin A | foreach(K in A, K < $E)", 1));
        let next = plain(&generator.generate("[$S,$I] | [ris(K in A,[],true,K + $I),$I]", 1));
        let (guard, clauses) = (plain(&generator.generate("true | $F", 0)), &generator.clauses);
        let mut run = vec![generator.values.clone()];
        while let [.., state] = &run[..]
            && run.len() < 3
            && Interpreter::new(clauses, state).holds(&guard, true) == Ok(true)
            && let Ok(values) = Interpreter::new(clauses, state).values(next.as_call().1)
        {
            run.push(["A", "N"].map(str::to_owned).into_iter().zip(values).collect());
        }
        let mut text = format!(
            "variables([A,N]).\n{}invariant(safe).\nsafe(A,N) :- {invariant}.\ninitial(start).\nstart(A,N) :- {}.
operation(step).\nstep(A,N,A_,N_) :- {guard} & [A_,N_] = {next}.\n",
            program(clauses),
            equations(&run[0]),
        );
        if run.len() > 1 {
            text += &format!("?- initial{}.", " >> step".repeat(run.len() - 1));
        }
        let is_safe: Vec<_> =
            run.iter().map(|state| Interpreter::new(clauses, state).holds(&invariant, true)).collect();
        for (name, decided) in tally.results(&[("main.slog", &text)]) {
            let Some(decided) = decided else { continue };
            let is_proved = decided.verdict == "proved";
            if name == "goal1" {
                let value =
                    |(name, value): &(String, String)| (name.clone(), Interpreter::default().value(&parse(value)));
                let last = run[run.len() - 1].iter().map(|(name, value)| (name.clone(), Ok(value.clone())));
                tally.check(decided.values.iter().map(value).eq(last), "The scenario ends elsewhere.", &text);
            } else if name.contains("step/") {
                let breaks = is_safe.windows(2).any(|two| two == [Ok(true), Ok(false)]);
                tally.check(!(is_proved && breaks), "A step breaks the invariant.", &text);
            } else if let Ok(starts_safe) = is_safe[0] {
                tally.check(is_proved == starts_safe, &format!("At the start it is {starts_safe}."), &text);
            }
        }
    }
    tally.finish();
}
