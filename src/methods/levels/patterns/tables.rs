//! The dynamic programs of the nodes. A *table* holds the least cost of each sum of weights at a node.
//!
//! A sweep keeps for each node the table of the links that it has *passed*. For the links *ahead* it finds a table
//! that the sweep before stored on its way in the other direction. Both are indexed by the sum of the weights of
//! the node's earlier links, so a load shifts a table up in a sweep forwards, and down in a sweep backwards.

use fearless_simd::{Simd, i32x8, prelude::*};

/// The most that a share or an entry of a table can be. It also stands for a sum that cannot be reached.
pub const HIGHEST: i32 = 1 << 27;
/// This is above every entry plus share.
const UNSET: i32 = 3 * HIGHEST;
pub const LANES: usize = 8;

#[derive(Debug, Clone, Copy)]
#[repr(align(32))]
pub struct Lanes([i32; LANES]);

impl Default for Lanes {
    fn default() -> Self {
        Self([UNSET; LANES])
    }
}

/// The tables at one end of a link.
pub struct Buffers<'a> {
    /// The table of the passed links, with a block of unreachable sums on either side.
    pub passed: &'a mut [i32],
    /// The table of the links ahead. It is replaced by that of the passed links, for the next sweep.
    pub ahead: &'a mut [Lanes],
    /// A buffer that is unset between two links.
    pub next: &'a mut [Lanes],
    pub target: usize,
    pub is_forwards: bool,
}

/// The step of a node's dynamic program over one link. No weight may exceed the node's target.
pub trait Step<'a, S: Simd> {
    fn new(simd: S, buffers: Buffers<'a>) -> Self;

    /// The least cost of the node's other links, if this one has this weight.
    fn completion(&self, weight: usize) -> i32;

    /// Offers a load to the table that will include the link.
    fn offer(&mut self, weight: usize, share: i32);

    /// Makes that table, less `floor`, the table of the passed links.
    fn finish(self, floor: i32);
}

/// A step whose tables are a single block, which stays in registers.
pub struct Short<'a, S: Simd, const VECTORS: usize> {
    simd: S,
    buffers: Buffers<'a>,
    ahead: [i32x8<S>; VECTORS],
    next: [i32x8<S>; VECTORS],
}

impl<S: Simd, const VECTORS: usize> Short<'_, S, VECTORS> {
    #[inline(always)]
    fn shifted(&self, weight: usize) -> &[[i32; LANES]] {
        let (block, weight) = (VECTORS * LANES, weight.min(VECTORS * LANES));
        let start = if self.buffers.is_forwards { block - weight } else { block + weight };
        self.buffers.passed[start..][..block].as_chunks().0
    }
}

impl<'a, S: Simd, const VECTORS: usize> Step<'a, S> for Short<'a, S, VECTORS> {
    #[inline(always)]
    fn new(simd: S, buffers: Buffers<'a>) -> Self {
        let buffers = Buffers {
            passed: &mut buffers.passed[..3 * VECTORS * LANES],
            ahead: &mut buffers.ahead[..VECTORS],
            ..buffers
        };
        let next = [i32x8::splat(simd, UNSET); VECTORS];
        let mut ahead = next;
        for (own, stored) in ahead.iter_mut().zip(&*buffers.ahead) {
            *own = i32x8::from_slice(simd, &stored.0);
        }
        Self { simd, buffers, ahead, next }
    }

    #[inline(always)]
    fn completion(&self, weight: usize) -> i32 {
        let mut least = i32x8::splat(self.simd, HIGHEST);
        for (passed, &ahead) in self.shifted(weight).iter().zip(&self.ahead) {
            least = least.min(i32x8::from_slice(self.simd, passed) + ahead);
        }
        least.reduce_min()
    }

    #[inline(always)]
    fn offer(&mut self, weight: usize, share: i32) {
        let mut next = self.next;
        for (next, passed) in next.iter_mut().zip(self.shifted(weight)) {
            *next = next.min(i32x8::from_slice(self.simd, passed) + share);
        }
        self.next = next;
    }

    #[inline(always)]
    fn finish(self, floor: i32) {
        let table = self.buffers.passed[VECTORS * LANES..].as_chunks_mut().0;
        for ((passed, ahead), next) in table.iter_mut().zip(self.buffers.ahead).zip(self.next) {
            ahead.0 = std::mem::replace(passed, (next - floor).min(HIGHEST).into());
        }
    }
}

/// A step whose tables have any number of blocks.
pub struct Long<'a, S: Simd, const VECTORS: usize> {
    simd: S,
    buffers: Buffers<'a>,
}

/// The blocks of the passed table that a weight leaves of use, and the block of the other tables that the first meets.
#[inline(always)]
fn shifted<const VECTORS: usize>(
    passed: &[i32],
    weight: usize,
    target: usize,
    is_forwards: bool,
) -> (&[[[i32; LANES]; VECTORS]], usize) {
    let block = VECTORS * LANES;
    let (start, first, last) = match is_forwards {
        true => (block - weight % block, weight / block, target / block),
        false => (block + weight, 0, (target - weight) / block),
    };
    (passed[start..][..(last + 1 - first) * block].as_chunks().0.as_chunks().0, first)
}

impl<'a, S: Simd, const VECTORS: usize> Step<'a, S> for Long<'a, S, VECTORS> {
    #[inline(always)]
    fn new(simd: S, buffers: Buffers<'a>) -> Self {
        Self { simd, buffers }
    }

    #[inline(always)]
    fn completion(&self, weight: usize) -> i32 {
        let Self { simd, buffers: Buffers { ref passed, ref ahead, target, is_forwards, .. } } = *self;
        let (passed, first) = shifted::<VECTORS>(passed, weight, target, is_forwards);
        let mut least = [i32x8::splat(simd, HIGHEST); VECTORS];
        for (passed, ahead) in passed.iter().zip(&ahead.as_chunks::<VECTORS>().0[first..]) {
            for ((least, passed), ahead) in least.iter_mut().zip(passed).zip(ahead) {
                *least = least.min(i32x8::from_slice(simd, passed) + i32x8::from_slice(simd, &ahead.0));
            }
        }
        for vector in 1..VECTORS {
            least[0] = least[0].min(least[vector]);
        }
        least[0].reduce_min()
    }

    #[inline(always)]
    fn offer(&mut self, weight: usize, share: i32) {
        let Self { simd, buffers: Buffers { ref passed, ref mut next, target, is_forwards, .. } } = *self;
        let (passed, first) = shifted::<VECTORS>(passed, weight, target, is_forwards);
        for (passed, next) in passed.iter().zip(&mut next.as_chunks_mut::<VECTORS>().0[first..]) {
            for (passed, next) in passed.iter().zip(next) {
                next.0 =
                    (i32x8::from_slice(simd, passed) + share).min(i32x8::from_slice(simd, &next.0)).into();
            }
        }
    }

    #[inline(always)]
    fn finish(self, floor: i32) {
        let Self { simd, buffers: Buffers { passed, ahead, next, .. } } = self;
        for ((passed, ahead), next) in
            passed[VECTORS * LANES..].as_chunks_mut().0.iter_mut().zip(ahead).zip(next)
        {
            let new = i32x8::from_slice(simd, &std::mem::take(next).0) - floor;
            ahead.0 = std::mem::replace(passed, new.min(HIGHEST).into());
        }
    }
}
