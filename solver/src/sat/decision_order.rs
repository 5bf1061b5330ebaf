//! Which variable to decide next: the one most active in recent conflicts, kept on top of a heap.

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.95;
const RESCALE_ABOVE: f64 = 1e100;

struct Entry {
    activity: f64,
    heap_position: u32,
    offered: bool,
}

pub(super) struct DecisionOrder {
    entries: Vec<Entry>,
    heap: Vec<u32>,
    increment: f64,
}

impl Default for DecisionOrder {
    fn default() -> Self {
        Self { entries: Vec::with_capacity(64), heap: Vec::with_capacity(64), increment: 1.0 }
    }
}

impl DecisionOrder {
    pub fn add_variable(&mut self) {
        self.entries.push(Entry { activity: 0.0, heap_position: ABSENT, offered: false });
    }

    pub fn offer(&mut self, variable: usize) {
        self.entries[variable].offered = true;
        self.restore(variable);
    }

    /// Puts back a variable that has become unassigned.
    #[inline]
    pub fn restore(&mut self, variable: usize) {
        let entry = &self.entries[variable];
        if entry.offered && entry.heap_position == ABSENT {
            self.heap.push(variable as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub fn bump(&mut self, variable: usize) {
        self.entries[variable].activity += self.increment;
        match self.entries[variable].heap_position {
            ABSENT => self.offer(variable),
            position => self.sift_up(position as usize),
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > RESCALE_ABOVE {
            self.entries.iter_mut().for_each(|entry| entry.activity /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    /// Removes variables from the top until one is `wanted`.
    pub fn pop_until(&mut self, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        while !self.heap.is_empty() {
            let top = self.heap.swap_remove(0) as usize;
            self.entries[top].heap_position = ABSENT;
            self.sift_down_top();
            if wanted(top) {
                return Some(top);
            }
        }
        None
    }

    fn precedes(&self, a: u32, b: u32) -> bool {
        let (left, right) = (self.entries[a as usize].activity, self.entries[b as usize].activity);
        left > right || left == right && a < b
    }

    fn place(&mut self, variable: u32, position: usize) {
        self.heap[position] = variable;
        self.entries[variable as usize].heap_position = position as u32;
    }

    fn sift_up(&mut self, mut position: usize) {
        let variable = self.heap[position];
        while position > 0 && self.precedes(variable, self.heap[(position - 1) / 2]) {
            self.place(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(variable, position);
    }

    fn sift_down_top(&mut self) {
        let Some(&variable) = self.heap.first() else { return };
        let mut position = 0;
        while let Some(&left) = self.heap.get(2 * position + 1) {
            let right_first = self.heap.get(2 * position + 2).is_some_and(|&right| self.precedes(right, left));
            let child = 2 * position + 1 + usize::from(right_first);
            if !self.precedes(self.heap[child], variable) {
                break;
            }
            self.place(self.heap[child], position);
            position = child;
        }
        self.place(variable, position);
    }
}
