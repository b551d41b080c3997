//! The inverse of the basis, held in full.
//!
//! It has a column for each tight row, which says how the basic variables move with that row's
//! activity. Cuts make it dense, and a few hundred columns of it update faster in vector registers
//! than sparse factors are solved. No loop reorders a sum, so every processor gives the same bits.

use aligned_vec::{AVec, ConstAlign};
use multiversion::multiversion;

/// Columns are padded to a multiple of this, so that each starts on a cache line.
const LANES: usize = 8;

type Aligned = AVec<f64, ConstAlign<64>>;

/// A value for each basic variable, padded with zeros.
#[derive(Debug, Clone)]
pub struct Vector(Aligned);

impl Default for Vector {
    fn default() -> Self {
        Self(Aligned::new(64))
    }
}

impl Vector {
    pub fn reset(&mut self, length: usize) {
        self.0.resize(length.next_multiple_of(LANES), 0.0);
        self.0.fill(0.0);
    }
}

impl std::ops::Deref for Vector {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl std::ops::DerefMut for Vector {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }
}

#[derive(Debug, Default)]
pub struct Inverse {
    data: Vector,
    /// The length of a column.
    stride: usize,
    columns: usize,
}

impl Clone for Inverse {
    fn clone(&self) -> Self {
        let mut data = Aligned::with_capacity(64, self.stride * self.stride);
        data.extend_from_slice(&self.data);
        Self { data: Vector(data), ..*self }
    }
}

impl Inverse {
    /// Becomes the inverse of a basis of slacks, which has no tight rows.
    pub fn reset(&mut self, rows: usize) {
        self.data.0.clear();
        (self.stride, self.columns) = (rows.next_multiple_of(LANES), 0);
    }

    pub fn size(&self) -> usize {
        self.data.len()
    }

    pub fn has_shape(&self, rows: usize, columns: usize) -> bool {
        (self.stride, self.columns, self.size())
            == (rows.next_multiple_of(LANES), columns, self.stride * columns)
    }

    /// The work counted for one pass over a column.
    pub fn work_per_column(&self) -> u64 {
        (self.stride / LANES) as u64
    }

    fn column(&self, column: usize) -> &[f64] {
        &self.data[column * self.stride..][..self.stride]
    }

    pub fn read_row(&self, row: usize, values: &mut Vec<f64>) {
        values.clear();
        values.extend(self.data.chunks_exact(self.stride).map(|column| column[row]));
    }

    pub fn add_column_to(&self, column: usize, factor: f64, sum: &mut [f64]) {
        add_multiple(sum, self.column(column), factor);
    }

    pub fn push_column(&mut self, column: &Vector) {
        self.data.0.extend_from_slice(column);
        self.columns += 1;
    }

    /// Removes a column, and moves the last one to its place.
    pub fn remove_column(&mut self, column: usize) {
        self.columns -= 1;
        self.data.copy_within(self.columns * self.stride.., column * self.stride);
        self.data.0.truncate(self.columns * self.stride);
    }

    /// Subtracts the outer product of `column` and `row`, and adds to `products` the matrix times
    /// `row` as it was before.
    pub fn update(&mut self, column: &Vector, row: &[(usize, f64)], products: &mut Vector) {
        let mut groups = row.chunks_exact(4);
        for group in &mut groups {
            let ranges = [0, 1, 2, 3].map(|i| group[i].0 * self.stride..(group[i].0 + 1) * self.stride);
            let [a, b, c, d] = self.data.get_disjoint_mut(ranges).expect("a row names each column once");
            update_four(a, b, c, d, [0, 1, 2, 3].map(|i| group[i].1), column, products);
        }
        for &(index, factor) in groups.remainder() {
            let own = &mut self.data[index * self.stride..][..self.stride];
            add_multiple(products, own, factor);
            add_multiple(own, column, -factor);
        }
    }

    /// Changes the rows. `moves` lists rows that take another's place, and `sums` new rows from
    /// `first_new` on, each a combination of the rows after those moves. Returns their squared lengths.
    pub fn reshape(
        &mut self,
        moves: &[(usize, usize)],
        first_new: usize,
        sums: &[Vec<(usize, f64)>],
    ) -> Vec<f64> {
        let rows = first_new + sums.len();
        let stride = rows.next_multiple_of(LANES);
        let mut data = Aligned::with_capacity(64, stride * stride);
        let mut squares = vec![0.0; sums.len()];
        // A few columns at a time, side by side, so that the sums vectorise.
        let mut block = vec![[0.0; LANES]; stride.max(self.stride)];
        for first in (0..self.columns).step_by(LANES) {
            let width = LANES.min(self.columns - first);
            for lane in 0..width {
                block.iter_mut().zip(self.column(first + lane)).for_each(|(row, &value)| row[lane] = value);
            }
            moves.iter().for_each(|&(from, to)| block[to] = block[from]);
            for ((row, terms), square) in (first_new..).zip(sums).zip(&mut squares) {
                let mut sum = [0.0; LANES];
                for &(other, factor) in terms {
                    sum.iter_mut().zip(block[other]).for_each(|(sum, value)| *sum += factor * value);
                }
                *square += sum[..width].iter().map(|value| value * value).sum::<f64>();
                block[row] = sum;
            }
            block[rows..].fill([0.0; LANES]);
            data.resize((first + width) * stride, 0.0);
            for (lane, column) in data[first * stride..].chunks_exact_mut(stride).enumerate() {
                column.iter_mut().zip(&block).for_each(|(value, row)| *value = row[lane]);
            }
        }
        (self.data, self.stride) = (Vector(data), stride);
        squares
    }
}

pub fn max_norm(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub fn add_multiple(sum: &mut [f64], values: &[f64], factor: f64) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// Four columns share each load of `column` and `products`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn update_four(
    a: &mut [f64],
    b: &mut [f64],
    c: &mut [f64],
    d: &mut [f64],
    factors: [f64; 4],
    column: &[f64],
    products: &mut [f64],
) {
    let length = column.len() / LANES * LANES;
    let (a, b, c, d) = (&mut a[..length], &mut b[..length], &mut c[..length], &mut d[..length]);
    let (column, products, [fa, fb, fc, fd]) = (&column[..length], &mut products[..length], factors);
    for i in 0..length {
        products[i] += (fa * a[i] + fb * b[i]) + (fc * c[i] + fd * d[i]);
        a[i] -= fa * column[i];
        b[i] -= fb * column[i];
        c[i] -= fc * column[i];
        d[i] -= fd * column[i];
    }
}
