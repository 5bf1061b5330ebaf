//! The tree of all steps that an author has taken, and the one path through it that is the trace.

use super::Moment;

#[derive(Default)]
pub struct History {
    nodes: Vec<Node>,
    starts: Vec<usize>,
    path: Vec<usize>,
    position: usize,
}

struct Node {
    moment: Moment,
    next: Vec<usize>,
}

impl History {
    /// How many moments it holds, on all branches.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// The trace, with the steps after the current one.
    pub fn trace(&self) -> impl ExactSizeIterator<Item = &Moment> {
        self.path.iter().map(|&node| &self.nodes[node].moment)
    }

    /// The trace as far as the current step.
    pub fn so_far(&self) -> Vec<Moment> {
        self.trace().take(self.position + 1).cloned().collect()
    }

    pub fn at(&self, step: usize) -> Option<&Moment> {
        self.path.get(step).map(|&node| &self.nodes[node].moment)
    }

    pub fn current(&self) -> Option<&Moment> {
        self.at(self.position)
    }

    pub fn previous(&self) -> Option<&Moment> {
        self.at(self.position.checked_sub(1)?)
    }

    pub fn go(&mut self, step: usize) {
        self.position = step.min(self.path.len().saturating_sub(1));
    }

    /// Adds a whole run as a new branch, and goes to its end.
    pub fn begin(&mut self, run: impl IntoIterator<Item = Moment>) {
        run.into_iter().enumerate().for_each(|(step, moment)| self.put(step, moment));
    }

    pub fn extend(&mut self, moment: Moment) {
        self.put(self.position + 1, moment);
    }

    /// Makes the moment this step of the trace, and goes there. What stood there remains as a branch.
    pub fn put(&mut self, step: usize, moment: Moment) {
        let is_same =
            |own: &Moment| own.is_same_step(&moment) && (&own.state, &own.outputs) == (&moment.state, &moment.outputs);
        let node =
            self.siblings(step).iter().copied().find(|&node| is_same(&self.nodes[node].moment)).unwrap_or_else(|| {
                let node = self.nodes.len();
                self.nodes.push(Node { moment, next: Vec::new() });
                match self.parent(step) {
                    Some(parent) => self.nodes[parent].next.push(node),
                    None => self.starts.push(node),
                }
                node
            });
        self.follow(step, node);
    }

    /// All that has been tried as this step of the trace.
    pub fn tried(&self, step: usize) -> impl Iterator<Item = &Moment> {
        self.siblings(step).iter().map(|&node| &self.nodes[node].moment)
    }

    /// Which of the branches at a step the trace takes, from 0, and how many there are.
    pub fn branch(&self, step: usize) -> (usize, usize) {
        let siblings = self.siblings(step);
        (siblings.iter().position(|node| Some(node) == self.path.get(step)).unwrap_or(0), siblings.len())
    }

    pub fn switch_branch(&mut self, step: usize) {
        if step < self.path.len() {
            let (taken, count) = self.branch(step);
            self.follow(step, self.siblings(step)[(taken + 1) % count]);
        }
    }

    fn parent(&self, step: usize) -> Option<usize> {
        self.path.get(step.checked_sub(1)?).copied()
    }

    fn siblings(&self, step: usize) -> &[usize] {
        self.parent(step).map_or(&self.starts, |parent| &self.nodes[parent].next)
    }

    /// The trace goes through this node, and then along the newest steps that were taken from it.
    fn follow(&mut self, step: usize, node: usize) {
        if self.path.get(step) != Some(&node) {
            self.path.truncate(step);
            self.path.extend(std::iter::successors(Some(node), |&node| self.nodes[node].next.last().copied()));
        }
        self.go(step);
    }
}
