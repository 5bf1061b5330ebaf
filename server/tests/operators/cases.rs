//! Every operator of the table, on small values of every sort that its row accepts.

use std::sync::Arc;

use setspec_logic::build::interval;
use setspec_logic::{
    Arrow, Budget, Constructor, DataType, EvaluationError, Model, Op, SetValue, Sort, Term, Value, Var, evaluate,
};

/// Of those where the operator is defined, and as many again where it is not.
const CASES_PER_OPERATOR: usize = 24;

pub struct Case {
    /// The operator, on variables.
    pub term: Term,
    /// A constant for each of them.
    pub operands: Vec<(Var, Term)>,
    pub ground: Term,
    pub value: Result<Value, EvaluationError>,
}

impl Case {
    pub fn is_undefined(&self) -> bool {
        matches!(self.value, Err(EvaluationError::Undefined(_)))
    }

    /// What the evaluator says about the term: its value if that is small, and for a set which small values are members.
    pub fn facts(&self) -> Vec<Term> {
        let sort = self.term.sort();
        let is_small = |value: &&Value| value.as_set().and_then(SetValue::size).is_none_or(|size| size <= 6.into());
        let value = self
            .value
            .iter()
            .filter(is_small)
            .map(|value| self.term.equals(&Term::constant(value.clone(), sort.clone())));
        let tests = sort.element().into_iter().flat_map(constants).map(|member| member.is_in(&self.term));
        let tests: Vec<_> = tests
            .filter_map(|test| {
                let holds = value_of(&test.substitute(&self.operands)).ok()?.as_bool()?;
                Some(if holds { test } else { test.negated() })
            })
            .collect();
        value.chain((!tests.is_empty()).then(|| Term::all(tests))).collect()
    }
}

pub fn value_of(term: &Term) -> Result<Value, EvaluationError> {
    evaluate(term, &Model::default(), &Budget::unlimited())
}

/// Each operator's name and cases. An opaque function has no value, and so none.
pub fn all() -> impl Iterator<Item = (&'static str, Vec<Case>)> {
    Op::ALL.iter().filter(|(name, _)| *name != "Opaque").map(|(name, op)| {
        let ops = op.clone().map_or_else(|| with_parameters(name), |op| vec![op]);
        let mut cases: Vec<_> = ops.iter().flat_map(applications).flat_map(cases).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut cases);
        let (undefined, defined): (Vec<_>, Vec<_>) = cases.into_iter().partition(Case::is_undefined);
        assert!(defined.iter().any(|case| case.value.is_ok()), "{name} has no case with a value");
        (*name, [defined, undefined].into_iter().flat_map(|cases| cases.into_iter().take(CASES_PER_OPERATOR)).collect())
    })
}

fn with_parameters(name: &str) -> Vec<Op> {
    let bound = || [Var::new("bound", 0, Sort::Int)].into();
    let arrow = |bits: u8| {
        let [functional, injective, total, surjective] = [1, 2, 4, 8].map(|bit| bits & bit != 0);
        Op::Relations(Arrow { functional, injective, total, surjective })
    };
    match name {
        "Var" => sorts().map(|sort| Op::Var(Var::new("v", 0, sort))).into(),
        "Constant" => sorts().iter().flat_map(constants).map(|constant| constant.op().clone()).collect(),
        "Forall" => vec![Op::Forall(bound())],
        "Exists" => vec![Op::Exists(bound())],
        "Comprehension" => vec![Op::Comprehension(bound())],
        "Construct" => vec![Op::Construct(item(), 0), Op::Construct(item(), 1)],
        "Is" => vec![Op::Is(0), Op::Is(1)],
        "Payload" => vec![Op::Payload(1)],
        "Universe" => sorts().map(Op::Universe).into(),
        "Relations" => (0..16).map(arrow).collect(),
        _ => panic!("{name} has parameters: list some here"),
    }
}

fn item() -> Sort {
    let payloads = [("blank", None), ("number", Some(Sort::Int))];
    let constructors = payloads.map(|(name, payload)| Constructor { name: name.into(), payload }).into();
    Sort::Data(Arc::new(DataType { name: "Item".into(), constructors }))
}

fn sorts() -> [Sort; 7] {
    let (pair, set) = (Sort::pair(Sort::Int, Sort::Int), Sort::set(Sort::Int));
    [Sort::Bool, Sort::Int, item(), pair.clone(), set.clone(), Sort::set(pair), Sort::set(set)]
}

fn values(sort: &Sort) -> Vec<Value> {
    let int = |integer: i64| Value::Int(integer.into());
    match sort {
        Sort::Bool => vec![false.into(), true.into()],
        Sort::Int => [1, 2, 0, -3, 5].map(int).into(),
        Sort::Pair(parts) => {
            let (firsts, seconds) = (values(&parts.0), values(&parts.1));
            let pair = |(a, b): (usize, usize)| Some(Value::pair(firsts.get(a)?.clone(), seconds.get(b)?.clone()));
            [(0, 1), (1, 2), (0, 0), (2, 1)].into_iter().filter_map(pair).collect()
        }
        Sort::Set(element) => {
            let members = values(element);
            let finite = [0..2, 0..3, 1..2, 0..0].map(|run| members.iter().take(run.end).skip(run.start).cloned());
            let mut sets: Vec<SetValue> = finite.into_iter().map(SetValue::from_iter).collect();
            let (upwards, downwards) =
                (SetValue::interval(Some(0.into()), None), SetValue::interval(None, Some(1.into())));
            match &**element {
                Sort::Int => sets.extend([upwards, downwards]),
                Sort::Set(inner) if **inner == Sort::Int => sets.push([upwards.into()].into_iter().collect()),
                _ if **element == Sort::pair(Sort::Int, Sort::Int) => {
                    sets.extend(upwards.product(&SetValue::singleton(&int(2))))
                }
                _ => {}
            }
            sets.into_iter().map(Value::Set).collect()
        }
        _ => vec![Value::Data(0, None), Value::data(1, Some(int(1))), Value::data(1, Some(int(2)))],
    }
}

fn constants(sort: &Sort) -> Vec<Term> {
    values(sort).into_iter().map(|value| Term::constant(value, sort.clone())).collect()
}

/// Every way to take one item from each list.
fn choices<T: Clone>(lists: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.into_iter().fold(vec![Vec::new()], |starts, list| {
        starts
            .iter()
            .flat_map(|start| list.iter().map(move |item| [&start[..], std::slice::from_ref(item)].concat()))
            .collect()
    })
}

fn applications(op: &Op) -> Vec<Term> {
    let var = |index, sort| Term::var(&Var::new("operand", index, sort));
    let operands = match op.bound() {
        [] => {
            (0..=3).flat_map(|arity| choices((0..arity).map(|at| sorts().map(|sort| var(at, sort)).into()))).collect()
        }
        bound => {
            let (member, set) = (Term::tuple_of(bound), var(0, Sort::set(Sort::Int)));
            let (is_member, is_small) = (member.is_in(&set), member.is_in(&interval(&Term::int(1), &Term::int(2))));
            vec![vec![is_member.implies(&is_small)], vec![Term::all([is_member, is_small.negated()])]]
        }
    };
    operands.into_iter().map(|operands| Term::new(op.clone(), operands)).filter(Term::is_well_sorted).collect()
}

fn cases(term: Term) -> impl Iterator<Item = Case> {
    let settings = |var: Var| constants(var.sort()).into_iter().map(|constant| (var.clone(), constant)).collect();
    choices(term.free_variables().into_iter().map(settings)).into_iter().map(move |operands| {
        let ground = term.substitute(&operands);
        Case { term: term.clone(), operands, value: value_of(&ground), ground }
    })
}
