//! Testing every shape of a family on many elements of a candidate at once, one bit for each.

use setspec_logic::Integer;
use smallvec::SmallVec;

use crate::search::encode::Encoder;
use crate::search::family::{FamilyId, Node, Shape};

/// Where an element lies among the cuts.
pub(super) enum Position {
    FarBelow,
    At(Integer),
    FarAbove,
}

/// One element, standing for all that pass the same tests.
pub(super) struct Region {
    pub position: Position,
    /// The nodes of the sets that it is in.
    pub sets: SmallVec<[usize; 4]>,
}

pub(super) struct ShapeTable {
    regions: usize,
    /// By node, then by 64 regions.
    bits: Vec<u64>,
}

impl ShapeTable {
    /// The positions of the regions that have this shape.
    pub fn regions_with(&self, shape: Shape) -> impl Iterator<Item = usize> + '_ {
        let row = &self.bits[shape.node() * self.regions.div_ceil(64)..];
        (0..self.regions).filter(move |region| (row[region / 64] >> (region % 64) & 1 == 1) == shape.is_positive())
    }

    /// `region_of` gives the position of a point's region.
    pub fn new(
        encoder: &mut Encoder,
        family: FamilyId,
        regions: &[Region],
        region_of: impl Fn(usize) -> Option<usize>,
    ) -> Self {
        let own = &encoder.families[family];
        let words = regions.len().div_ceil(64);
        let mut bits = vec![0u64; own.nodes.len() * words];
        let set = |bits: &mut [u64], node: usize, region: usize| bits[node * words + region / 64] |= 1 << (region % 64);
        for (position, region) in regions.iter().enumerate() {
            region.sets.iter().for_each(|&node| set(&mut bits, node, position));
        }
        for (node, test) in own.nodes.iter().enumerate() {
            match test {
                Node::And(parts) => {
                    for word in 0..words {
                        let part_bits =
                            |part: &Shape| bits[part.node() * words + word] ^ if part.is_positive() { 0 } else { !0 };
                        bits[node * words + word] = parts.iter().map(part_bits).fold(!0, |all, part| all & part);
                    }
                }
                Node::Condition(lit) if encoder.engine.holds(*lit) => bits[node * words..][..words].fill(!0),
                Node::Below(cut) => {
                    let limit = encoder.engine.value(&own.cuts[*cut]);
                    let is_below = |region: &Region| match &region.position {
                        Position::At(position) => *position < limit,
                        far => matches!(far, Position::FarBelow),
                    };
                    (0..regions.len()).filter(|&at| is_below(&regions[at])).for_each(|at| set(&mut bits, node, at));
                }
                Node::Listed(points) => {
                    points.iter().filter_map(|&point| region_of(point)).for_each(|at| set(&mut bits, node, at))
                }
                _ => {}
            }
        }
        encoder.engine.spend((bits.len() / 4) as u64);
        Self { regions: regions.len(), bits }
    }
}
