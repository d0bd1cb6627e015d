//! The 52 patterns of five places, and look-up tables over sets of them, a bit for each row.

pub(crate) const PLACES: usize = 5;
pub(super) const ROW_COUNT: usize = 52;

/// In colexicographic order, as `Vector::common` reports them.
pub(crate) const PAIRS: [[usize; 2]; 10] =
    [[0, 1], [0, 2], [1, 2], [0, 3], [1, 3], [2, 3], [0, 4], [1, 4], [2, 4], [3, 4]];
pub(super) const TRIPLES: [[usize; 3]; 10] = [
    [0, 1, 2],
    [0, 1, 3],
    [0, 2, 3],
    [1, 2, 3],
    [0, 1, 4],
    [0, 2, 4],
    [1, 2, 4],
    [0, 3, 4],
    [1, 3, 4],
    [2, 3, 4],
];
pub(super) const ALL_ROWS: u64 = (1 << ROW_COUNT) - 1;
pub(super) const ALL_PAIRS: u32 = (1 << PAIRS.len()) - 1;

/// The restricted growth strings of five tasks, sorted.
pub(super) const ROWS: [[u8; PLACES]; ROW_COUNT] = {
    let (mut rows, mut row, mut count) = ([[1; PLACES]; ROW_COUNT], [1; PLACES], 1);
    while count < ROW_COUNT {
        let mut place = PLACES - 1;
        while row[place] > highest(&row, place) {
            row[place] = 1;
            place -= 1;
        }
        row[place] += 1;
        rows[count] = row;
        count += 1;
    }
    rows
};

pub(super) const fn highest(row: &[u8; PLACES], len: usize) -> u8 {
    let (mut most, mut place) = (0, 0);
    while place < len {
        most = if row[place] > most { row[place] } else { most };
        place += 1;
    }
    most
}

/// For each group of places, the rows that keep it in one block.
const fn rows_joining<const N: usize>(groups: [[usize; N]; 10]) -> [u64; 10] {
    let (mut rows, mut cell) = ([0; 10], 0);
    while cell < 10 * ROW_COUNT {
        let (group, row) = (groups[cell % 10], ROWS[cell / 10]);
        if row[group[0]] == row[group[1]] && row[group[0]] == row[group[N - 1]] {
            rows[cell % 10] |= 1 << (cell / 10);
        }
        cell += 1;
    }
    rows
}

pub(crate) const TOGETHER: [u64; 10] = rows_joining(PAIRS);
pub(super) const ALL_TOGETHER: [u64; 10] = rows_joining(TRIPLES);

/// For each two places, the rows that join them.
pub(super) static JOINING: [[u64; 8]; PLACES] = {
    let (mut joining, mut pair) = ([[0; 8]; PLACES], 0);
    while pair < PAIRS.len() {
        let [i, j] = PAIRS[pair];
        (joining[i][j], joining[j][i]) = (TOGETHER[pair], TOGETHER[pair]);
        pair += 1;
    }
    joining
};

/// For each place and row, the other places of its block.
pub(super) static MATES: [[u8; 64]; PLACES] = {
    let (mut mates, mut cell) = ([[0; 64]; PLACES], 0);
    while cell < PLACES * PLACES * ROW_COUNT {
        let (place, other, row) = (cell % PLACES, cell / PLACES % PLACES, cell / PLACES / PLACES);
        mates[place][row] |= ((JOINING[place][other] >> row & 1) as u8) << other;
        cell += 1;
    }
    mates
};

/// For each set of places that are repeats, the rows in which each other place gains a partner.
static GROWING: [[u64; PLACES]; 32] = {
    let (mut growing, mut cell) = ([[0; PLACES]; 32], 0);
    while cell < PLACES * PLACES * 32 {
        let (place, other, repeats) =
            (cell % PLACES, cell / PLACES % PLACES, cell / PLACES / PLACES);
        if repeats & (1 << place | 1 << other) == 0 {
            growing[repeats][place] |= JOINING[place][other];
        }
        cell += 1;
    }
    growing
};

#[inline(always)]
pub(crate) fn rows_growing(repeats: u32) -> &'static [u64; PLACES] {
    &GROWING[repeats as usize % 32]
}

/// The places that share a block with an earlier one.
#[inline(always)]
pub(super) fn repeats(same: u32) -> u32 {
    let is_repeat = |place: u32| same >> (place * (place - 1) / 2) & ((1 << place) - 1) != 0;
    (1..PLACES as u32).fold(0, |places, place| places | u32::from(is_repeat(place)) << place)
}

/// The union of any subset of ten sets of rows, in two look-ups.
pub(super) struct Unions([[u64; 32]; 2]);

impl Unions {
    const fn new(sets: [u64; 10]) -> Self {
        let (mut unions, mut cell) = ([[0; 32]; 2], 0);
        while cell < 64 {
            let (half, subset) = (cell / 32, cell % 32_usize);
            if subset != 0 {
                let set = sets[5 * half + subset.trailing_zeros() as usize];
                unions[half][subset] = unions[half][subset & (subset - 1)] | set;
            }
            cell += 1;
        }
        Self(unions)
    }

    #[inline(always)]
    pub fn of(&self, subset: u32) -> u64 {
        self.0[0][subset as usize % 32] | self.0[1][subset as usize / 32 % 32]
    }
}

pub(super) static JOINING_PAIRS: Unions = Unions::new(TOGETHER);
pub(super) static SPLITTING_PAIRS: Unions = {
    let (mut splitting, mut pair) = (TOGETHER, 0);
    while pair < PAIRS.len() {
        splitting[pair] = !TOGETHER[pair];
        pair += 1;
    }
    Unions::new(splitting)
};
pub(super) static JOINING_TRIPLES: Unions = Unions::new(ALL_TOGETHER);

/// For each byte of a set of rows, the pairs that they join (low half) and split (high half).
static SUPPORTS: [[u32; 256]; ROW_COUNT.div_ceil(8)] = {
    let (mut supports, mut cell) = ([[0; 256]; ROW_COUNT.div_ceil(8)], 0);
    while cell < supports.len() * 256 * PAIRS.len() {
        let (pair, byte, place) = (cell % 10, cell / 10 % 256, cell / 10 / 256);
        let rows = (byte as u64) << (8 * place) & ALL_ROWS;
        let (joined, split) = (rows & TOGETHER[pair] != 0, rows & !TOGETHER[pair] != 0);
        supports[place][byte] |= (joined as u32 | (split as u32) << 16) << pair;
        cell += 1;
    }
    supports
};

/// The pairs that some row joins, and those that some row splits.
#[inline(always)]
pub(super) fn pair_supports(rows: u64) -> (u32, u32) {
    let mut supports = 0;
    for (place, by_byte) in SUPPORTS.iter().enumerate() {
        supports |= by_byte[(rows >> (8 * place)) as usize % 256];
    }
    (supports & ALL_PAIRS, supports >> 16)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::rgs;

    #[test]
    fn rows_are_the_sorted_restricted_growth_strings() {
        assert!(rgs::complete_patterns(PLACES).zip(ROWS).all(|(pattern, row)| pattern[..] == row));
    }
}
