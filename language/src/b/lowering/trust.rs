//! When the proof in a linked machine's own file holds here.

use rustc_hash::FxHashSet;

use crate::Span;
use crate::b::declarations::{Development, Instance, ROOT};
use crate::b::syntax::LinkKind;

#[derive(Default)]
pub(super) struct Trust {
    /// The included instances whose CONSTRAINTS are proved here, each with its link in the root file. Each comes
    /// before those that it includes. They are the machine's first claims.
    pub inclusions: Vec<(usize, Span)>,
    /// By instance, the inclusions whose CONSTRAINTS its own proof has assumed.
    pub needs: Vec<Vec<usize>>,
    /// By instance, whether it is seen from outside, and so may have run before this machine starts.
    pub is_running: Vec<bool>,
}

impl Trust {
    /// A machine proves the constraints of its own inclusions; `at_any_depth` says that the others' proofs do not hold.
    pub(super) fn new(development: &Development, at_any_depth: bool) -> Self {
        let outermost = (0..development.instances.len()).filter(|own| development.instances[*own].includer.is_none());
        let mut inclusions = Vec::new();
        for includer in outermost.filter(|own| at_any_depth || *own == ROOT) {
            gather(development, includer, at_any_depth, &mut inclusions);
        }
        let needs = (0..development.instances.len()).map(|own| needs(development, &inclusions, own)).collect();
        Self { inclusions, needs, is_running: running(development) }
    }

    /// A machine's properties may serve to prove the constraints of what it includes.
    pub(super) fn needs_of_properties(&self, development: &Development, instance: usize) -> Vec<usize> {
        let is_inside = |included| included != instance && development.is_within(included, instance);
        let needs = self.needs[instance].iter().copied();
        needs.filter(|own| instance != ROOT && !is_inside(self.inclusions[*own].0)).collect()
    }

    /// Whether a linked machine was proved to start from the first state of one that it uses, which here has run.
    pub(super) fn starts_elsewhere(&self, development: &Development) -> bool {
        let started =
            development.instances.iter().zip(&self.is_running).skip(1).filter(|(_, is_running)| !**is_running);
        let mut edges = started.flat_map(|(own, _)| &own.edges);
        edges.any(|edge| edge.kind == LinkKind::Uses && self.is_running[edge.instance])
    }
}

fn is_constrained(instance: &Instance) -> bool {
    !instance.parameters.is_empty() || !instance.text.machine.constraints.is_empty()
}

fn gather(development: &Development, includer: usize, at_any_depth: bool, inclusions: &mut Vec<(usize, Span)>) {
    let own = &development.instances[includer];
    for edge in own.inclusions() {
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
        let reached: FxHashSet<_> = edges.map(|edge| outermost[edge.instance]).filter(|own| *own != ROOT).collect();
        if reached == running {
            return outermost.iter().map(|own| running.contains(own)).collect();
        }
        running = reached;
    }
}
