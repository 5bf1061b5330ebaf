//! When the proof in a linked machine's own file holds here.

use rustc_hash::FxHashSet;

use crate::Span;
use crate::b::declarations::{Development, Edge, Id, Instance, ROOT};
use crate::b::syntax::{Form, Formula, LinkKind};

#[derive(Default)]
pub(super) struct Trust {
    /// The included instances whose CONSTRAINTS are proved here, each with its link in the root file. Each comes
    /// before those that it includes. They are the machine's first claims. The root stands for its VALUES.
    pub inclusions: Vec<(usize, Span)>,
    /// By instance, the inclusions whose CONSTRAINTS its own proof has assumed.
    pub needs: Vec<Vec<usize>>,
    /// By instance, whether it is seen from outside, and so may have run before this machine starts.
    pub is_running: Vec<bool>,
    /// By instance, whether it runs elsewhere on a narrowed set that its own proof took for a whole type. Its invariant
    /// can then be neither assumed nor proved here.
    pub is_unproved: Vec<bool>,
}

impl Trust {
    /// A machine proves the constraints of its own inclusions, but those proofs do not hold if any instance is `narrowed`.
    pub(super) fn new(development: &Development, narrowed: &[usize], values: Option<Span>) -> Self {
        let at_any_depth = narrowed.iter().any(|own| !development.is_in_chain(*own));
        let is_outermost = |own: &Instance| own.includer.is_none() && own.level == 0;
        let outermost = (0..development.instances.len()).filter(|own| is_outermost(&development.instances[*own]));
        let mut inclusions = Vec::from_iter(values.map(|place| (ROOT, place)));
        for includer in outermost.filter(|own| at_any_depth || *own == ROOT) {
            gather(development, includer, at_any_depth, &mut inclusions);
        }
        let needs = (0..development.instances.len()).map(|own| needs(development, &inclusions, own)).collect();
        let is_running = running(development);
        let is_unproved = |(position, is_running): (usize, &bool)| {
            let outermost = &development.instances[development.outermost(position)];
            let gets_its_set_elsewhere = |own: &usize| !outermost.context.contains(&development.outermost(*own));
            *is_running && outermost.context.iter().any(|own| narrowed.contains(own) && gets_its_set_elsewhere(own))
        };
        Self { inclusions, needs, is_unproved: is_running.iter().enumerate().map(is_unproved).collect(), is_running }
    }

    /// A machine's properties may serve to prove the constraints of what it includes.
    pub(super) fn needs_of_properties(&self, development: &Development, instance: usize) -> Vec<usize> {
        let is_inside = |included| included != instance && development.is_within(included, instance);
        let needs = self.needs[instance].iter().copied();
        needs.filter(|own| instance != ROOT && !is_inside(self.inclusions[*own].0)).collect()
    }

    /// Whether a linked machine was proved to start from the first state of one that it uses, which here has run.
    pub(super) fn starts_elsewhere(&self, development: &Development) -> bool {
        let started = development
            .instances
            .iter()
            .zip(&self.is_running)
            .skip(1)
            .filter(|(own, is_running)| own.level == 0 && !**is_running);
        let mut edges = started.flat_map(|(own, _)| &own.edges);
        edges.any(|edge| edge.kind == LinkKind::Uses && self.is_running[edge.instance])
    }
}

fn is_constrained(instance: &Instance) -> bool {
    !instance.parameters.is_empty() || !instance.text.machine.constraints.is_empty()
}

fn gather(development: &Development, includer: usize, at_any_depth: bool, inclusions: &mut Vec<(usize, Span)>) {
    let own = &development.instances[includer];
    let mut waiting: Vec<_> = own.inclusions().collect();
    while !waiting.is_empty() {
        // An argument may be a constant of another included machine, which then comes first.
        let is_awaited =
            |id: Id| waiting.iter().any(|edge| development.is_within(development[id].instance, edge.instance));
        let waits = |part: &Formula| matches!(&part.form, Form::Name(name) if name.declaration.is_some_and(is_awaited));
        let is_ready = |edge: &&Edge| {
            let parameters = development.instances[edge.instance].parameters.iter();
            parameters.filter_map(|id| development.arguments.get(id)).all(|argument| argument.find(&waits).is_none())
        };
        let edge = waiting.remove(waiting.iter().position(is_ready).unwrap_or(0));
        if is_constrained(&development.instances[edge.instance]) {
            inclusions.push((edge.instance, own.site.unwrap_or(edge.span)));
        }
        if at_any_depth {
            gather(development, edge.instance, true, inclusions);
        }
    }
}

fn needs(development: &Development, inclusions: &[(usize, Span)], instance: usize) -> Vec<usize> {
    let (mut assumed, mut open) = (FxHashSet::from_iter([instance]), vec![instance]);
    while let Some(position) = open.pop() {
        let own = &development.instances[position];
        let is_proved_elsewhere = is_constrained(own) && inclusions.iter().all(|(own, _)| *own != position);
        let more = own.context.iter().copied().chain(own.includer.filter(|_| is_proved_elsewhere));
        open.extend(more.filter(|own| assumed.insert(*own)));
    }
    (0..inclusions.len()).filter(|own| assumed.contains(&inclusions[*own].0)).collect()
}

fn running(development: &Development) -> Vec<bool> {
    let outermost: Vec<_> = (0..development.instances.len()).map(|own| development.outermost(own)).collect();
    let mut running = FxHashSet::default();
    loop {
        let edges = development.instances.iter().zip(&outermost).flat_map(|(own, from)| {
            let is_running = running.contains(from);
            own.edges.iter().filter(move |edge| is_running || edge.kind == LinkKind::Sees)
        });
        let reached: FxHashSet<_> =
            edges.map(|edge| outermost[edge.instance]).filter(|own| !development.is_in_chain(*own)).collect();
        if reached == running {
            return outermost.iter().map(|own| running.contains(own)).collect();
        }
        running = reached;
    }
}
