//! The store of clauses.

use super::literal::Lit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ClauseId(pub u32);

#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub clause: ClauseId,
    /// Another literal of the clause: while it is true the clause need not be read.
    pub blocker: Lit,
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    start: u32,
    length: u32,
    /// The number of decision levels in a learnt clause; zero for one that must stay.
    pub glue: u32,
}

#[derive(Default)]
pub(super) struct Clauses {
    pub headers: Vec<Header>,
    pub literals: Vec<Lit>,
}

impl Clauses {
    pub fn push(&mut self, clause: &[Lit], glue: u32) -> ClauseId {
        self.headers.push(Header { start: self.literals.len() as u32, length: clause.len() as u32, glue });
        self.literals.extend_from_slice(clause);
        ClauseId(self.headers.len() as u32 - 1)
    }

    pub fn get(&self, id: ClauseId) -> &[Lit] {
        let Header { start, length, .. } = self.headers[id.0 as usize];
        &self.literals[start as usize..(start + length) as usize]
    }

    pub fn get_mut(&mut self, id: ClauseId) -> &mut [Lit] {
        let Header { start, length, .. } = self.headers[id.0 as usize];
        &mut self.literals[start as usize..(start + length) as usize]
    }
}
