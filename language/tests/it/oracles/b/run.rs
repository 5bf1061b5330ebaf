//! Every way in which a substitution can end.

use std::cell::Cell;

use super::system::{Callee, System};
use crate::oracles::evaluate::{Frame, Value};
use crate::oracles::node::Node;

pub const BECOMES: &str = "$v :($i : $s & $p)";
pub const SEQUENCE: &str = "BEGIN $a ; $a END";
pub const PARALLEL: &str = "BEGIN $a || $a END";

pub struct Runner<'a> {
    pub system: &'a System<'a>,
    callees: Vec<Vec<Callee<'a>>>,
    /// Whether nothing has been left out so far.
    pub is_exhaustive: Cell<bool>,
}

/// `None` if some run is ill defined, or breaks an `ASSERT` or a callee's precondition.
type Ends<'a> = Option<Vec<Frame<'a>>>;

pub fn each<'a, T>(items: impl IntoIterator<Item = T>, run: impl FnMut(T) -> Ends<'a>) -> Ends<'a> {
    items.into_iter().map(run).try_fold(Vec::new(), |mut all, ends| {
        all.extend(ends?);
        Some(all)
    })
}

fn assigned<'a>(mut frame: Frame<'a>, name: &str, value: Value) -> Frame<'a> {
    *frame.place(name) = value;
    frame
}

impl<'a> Runner<'a> {
    pub fn new(system: &'a System<'a>) -> Self {
        let callees = (0..system.instances.len()).map(|at| system.callees(at)).collect();
        Self { system, callees, is_exhaustive: Cell::new(true) }
    }

    pub fn frame(&self, at: usize, cells: &[Value]) -> Frame<'a> {
        Frame::new(&self.system.instances[at].scope, cells.to_vec())
    }

    /// The frame of an operation's body. Its last local is the output.
    pub fn enter(&self, callee: &Callee<'a>, cells: &[Value], arguments: Vec<Value>) -> Frame<'a> {
        let (mut frame, operation) = (self.frame(callee.instance, cells), callee.operation);
        frame.locals.extend(operation.inputs.iter().map(|own| own.name.as_str()).zip(arguments));
        frame.locals.extend(operation.output.as_deref().map(|name| (name, Value::Int(0))));
        frame
    }

    /// Runs a substitution of the instance `at`.
    pub fn run(&self, at: usize, node: &'a Node, mut frame: Frame<'a>) -> Ends<'a> {
        let (template, bound, parts) = match node {
            Node::Form(template, bound, parts) => (*template, bound, parts.as_slice()),
            Node::Call(output, name, arguments) => return self.call(at, output.as_deref(), name, arguments, frame),
            _ => unreachable!("{node:?}"),
        };
        let with = |value, body, mut frame: Frame<'a>| {
            frame.locals.push((&bound[0], value));
            let mut ends = self.run(at, body, frame)?;
            ends.iter_mut().for_each(|end| drop(end.locals.pop()));
            Some(ends)
        };
        match (template, parts) {
            ("skip", []) => Some(vec![frame]),
            ("$v := $i", [Node::Name(name), value]) => frame.value(value).map(|own| vec![assigned(frame, name, own)]),
            ("$v :: $s", [Node::Name(name), set]) => {
                Some(frame.set(set)?.into_iter().map(|value| assigned(frame.clone(), name, value)).collect())
            }
            (BECOMES, [Node::Name(name), _, set, predicate]) => each(frame.set(set)?, |value| {
                let mut end = frame.clone();
                end.old = std::mem::replace(end.place(name), value);
                Some(Vec::from_iter(end.holds(predicate)?.then_some(end)))
            }),
            (SEQUENCE, [first, second]) => each(self.run(at, first, frame)?, |middle| self.run(at, second, middle)),
            (PARALLEL, [left, right]) => self.parallel(at, left, right, frame),
            ("IF $p THEN $a ELSE $a END", [test, yes, no]) => {
                self.run(at, if frame.holds(test)? { yes } else { no }, frame)
            }
            ("SELECT $p THEN $a END", [guard, body]) => {
                each(frame.holds(guard)?.then_some(frame), |frame| self.run(at, body, frame))
            }
            ("ASSERT $p THEN $a END", [claim, body]) => self.run(at, body, frame.holds(claim)?.then_some(frame)?),
            ("CHOICE $a OR $a END", _) => each(parts, |part| self.run(at, part, frame.clone())),
            ("ANY @0 WHERE @0 : $S & $p THEN $a END", [set, guard, body]) => {
                each(frame.such_that(&bound[0], set, guard)?, |value| with(value, body, frame.clone()))
            }
            ("LET @0 BE @0 = $I IN $a END" | "VAR @0 IN @0 := $I ; $a END", [value, body]) => {
                with(frame.value(value)?, body, frame)
            }
            _ => unreachable!("{template}"),
        }
    }

    fn call(&self, at: usize, output: Option<&str>, name: &str, given: &'a [Node], mut frame: Frame<'a>) -> Ends<'a> {
        let callee = self.callees[at].iter().find(|own| own.name == name).expect(name);
        let arguments = given.iter().map(|own| frame.value(own)).collect::<Option<_>>()?;
        let mut inner = self.enter(callee, &frame.cells, arguments);
        inner.all_hold(&callee.operation.precondition)?.then_some(())?;
        each(self.run(callee.instance, &callee.operation.body, inner)?, |mut end| {
            let outer = Frame { cells: end.cells, ..frame.clone() };
            Some(vec![match output {
                Some(name) => assigned(outer, name, end.locals.pop()?.1),
                None => outer,
            }])
        })
    }

    fn parallel(&self, at: usize, left: &'a Node, right: &'a Node, start: Frame<'a>) -> Ends<'a> {
        let (lefts, rights) = (self.run(at, left, start.clone())?, self.run(at, right, start.clone()));
        if lefts.is_empty() {
            // Whether the right side may assume the left's guard is open.
            self.is_exhaustive.set(self.is_exhaustive.get() && rights.is_some());
            return Some(lefts);
        }
        let values = |frame: &Frame| -> Vec<Value> {
            frame.cells.iter().chain(frame.locals.iter().map(|(_, value)| value)).cloned().collect()
        };
        let (rights, before) = (rights?, values(&start));
        let merged = |mut end: Frame<'a>, right: &Frame| {
            let places = end.cells.iter_mut().chain(end.locals.iter_mut().map(|(_, value)| value));
            for ((place, new), old) in places.zip(values(right)).zip(&before).filter(|((_, new), old)| new != *old) {
                if place != old && *place != new {
                    self.is_exhaustive.set(false);
                    return None;
                }
                *place = new;
            }
            Some(end)
        };
        Some(lefts.iter().flat_map(|end| rights.iter().filter_map(|right| merged(end.clone(), right))).collect())
    }
}
