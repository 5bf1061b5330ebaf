//! Connectives. Each is a shared `And` gate that is equivalent to its inputs, so only inputs need deciding.

use super::{Engine, Lits, Meaning};
use crate::sat::Lit;

impl Engine {
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let mut inputs: Lits = inputs.into_iter().filter(|&input| input != Lit::TRUE).collect();
        inputs.sort_unstable();
        inputs.dedup();
        if inputs.first() == Some(&Lit::FALSE) || inputs.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Lit::FALSE;
        }
        match *inputs {
            [] => return Lit::TRUE,
            [only] => return only,
            _ => {}
        }
        if let Some(&gate) = self.gates.get(&inputs) {
            return gate;
        }
        let gate = self.new_literal(Meaning::And(inputs.clone()), false);
        inputs.iter().for_each(|&input| self.add_clause([!gate, input]));
        self.imply(&inputs, gate);
        self.gates.insert(inputs, gate);
        gate
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(inputs.into_iter().map(|input| !input))
    }

    pub fn if_then_else(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        }
        let cases = [self.or([!condition, then]), self.or([condition, otherwise])];
        self.and(cases)
    }

    pub fn iff(&mut self, left: Lit, right: Lit) -> Lit {
        self.if_then_else(left, right, !right)
    }
}
