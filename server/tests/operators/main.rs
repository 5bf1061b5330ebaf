//! For every operator of the table, the evaluator agrees with its conditions, its rules of finiteness, the solver and
//! the SMT-LIB export.

mod cases;
#[allow(dead_code, unused_imports)]
#[path = "../../src/smtlib/mod.rs"]
mod smtlib;

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use cases::{Case, value_of};
use setspec_logic::build::is_finite;
use setspec_logic::{Budget, Cancel, Finite, Finiteness, Op, Term, Value};
use setspec_solver::{Answer, Problem, solve};

#[test]
fn an_operator_has_a_value_exactly_where_its_conditions_hold() {
    for (name, cases) in cases::all() {
        for case @ Case { ground, .. } in &cases {
            let holds = |(_, condition): &(&str, Term)| value_of(condition).unwrap() == Value::Bool(true);
            assert_eq!(ground.requirements().iter().all(holds), !case.is_undefined(), "{ground:?}");
        }
        assert_eq!(cases.iter().any(Case::is_undefined), cases[0].term.op().is_partial(), "{name}");
    }
}

#[test]
fn the_table_is_true_of_the_values() {
    for Case { ground, value, .. } in cases::all().flat_map(|(_, cases)| cases) {
        let Ok(value) = value else { continue };
        if let Some(definition) = ground.definition() {
            assert_eq!(value_of(&definition).as_ref(), Ok(&value), "{ground:?}");
        }
        let finiteness = Finiteness::new(true);
        assert!(value.is_finite_throughout() || !finiteness.is_finite_throughout(&ground), "{ground:?}");
        let Some(set) = value.as_set() else { continue };
        assert!(set.size().is_some() || !finiteness.is_finite(&ground), "{ground:?}");
        if ground.op().finite()[0] == Finite::IffAll {
            let operands_are_finite = value_of(&Term::all(ground.args().iter().map(is_finite)));
            assert_eq!(operands_are_finite, Ok(set.size().is_some().into()), "{ground:?}");
        }
    }
}

/// Whether the formula can hold of the case's operands. No equation gives them, which the solver would just evaluate.
fn is_satisfiable(case: &Case, formula: Term) -> Option<bool> {
    let pins = case.operands.iter().flat_map(|(var, constant)| match (Term::var(var), var.sort().element()) {
        (set, Some(_)) => vec![Term::binary(Op::Subset, &set, constant), Term::binary(Op::Subset, constant, &set)],
        (other, None) => vec![other.is_in(&Term::new(Op::Listed, [constant.clone(), constant.clone()]))],
    });
    let problem = Problem::new(Vec::new(), pins.chain([formula]).collect());
    match solve(&problem, &Budget::new(Duration::from_secs(60), Cancel::default())) {
        Answer::Satisfiable(_) => Some(true),
        Answer::Unsatisfiable => Some(false),
        Answer::Unknown(_) => None,
    }
}

#[test]
fn the_solver_agrees() {
    let has_finite_operands =
        |case: &Case| case.operands.iter().all(|(_, own)| Finiteness::new(true).is_finite_throughout(own));
    for case in cases::all().flat_map(|(_, cases)| cases).filter(has_finite_operands) {
        let is_defined = Term::all(case.term.requirements().into_iter().map(|(_, condition)| condition));
        let facts =
            if case.is_undefined() { vec![is_defined.negated()] } else { [case.facts(), vec![is_defined]].concat() };
        for fact in facts {
            let answers = [fact.negated(), fact.clone()].map(|formula| is_satisfiable(&case, formula));
            assert_eq!(answers, [Some(false), Some(true)], "{fact:?} where {:?}", case.operands);
        }
    }
}

/// Scripts for the operator's facts and their negations, each with the answer that it should get.
fn scripts(cases: &[Case]) -> Vec<(String, &'static str)> {
    let facts = cases.iter().filter(|case| !case.is_undefined());
    let facts = facts.flat_map(|case| case.facts().into_iter().map(|fact| fact.substitute(&case.operands)));
    let checks = facts.flat_map(|fact| [(fact.negated(), "unsat"), (fact, "sat")]);
    let script = |formula| smtlib::script(&Problem::new(Vec::new(), vec![formula])).ok();
    checks.filter_map(|(formula, answer)| Some((script(formula)?, answer))).collect()
}

#[test]
fn the_export_leaves_out_no_operator() {
    let left_out: Vec<_> = cases::all().filter(|(_, cases)| scripts(cases).is_empty()).map(|(name, _)| name).collect();
    assert!(left_out.is_empty(), "{left_out:?}");
}

#[test]
#[ignore = "needs cvc5, which `cargo xtask test` installs in the folder SETSPEC_CVC5"]
fn cvc5_agrees() {
    let cvc5 = PathBuf::from(std::env::var_os("SETSPEC_CVC5").expect("SETSPEC_CVC5 names cvc5's folder"));
    let file = tempfile::NamedTempFile::new().unwrap();
    for (name, cases) in cases::all() {
        let scripts = scripts(&cases);
        let text: String = scripts.iter().map(|(script, _)| format!("{script}\n(check-sat)\n(reset)\n")).collect();
        std::fs::write(&file, text).unwrap();
        let mut python = Command::new(cvc5.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" }));
        let output = python.arg(cvc5.join("check.py")).arg(file.path()).args(["0", "5"]).output().unwrap();
        let mut decided = 0;
        for (reply, (script, answer)) in String::from_utf8_lossy(&output.stdout).lines().zip(&scripts) {
            assert!(reply.starts_with(answer) || reply.starts_with("unknown"), "{reply}, not {answer}:\n{script}");
            decided += usize::from(reply.starts_with(answer));
        }
        assert!(2 * decided >= scripts.len(), "cvc5 decides {decided} of {} for {name}", scripts.len());
    }
}
