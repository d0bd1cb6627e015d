//! Vector kernels for sets of values, chosen at run time.
//!
//! A set is a run of 512-bit lines. The hot loops are generic over [`Vector`], and [`Isa::run`]
//! compiles them once for each instruction set, so the library needs no `target-cpu` flag.

#![allow(unsafe_code, reason = "vector instructions")]

pub(crate) const LINE_WORDS: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(crate) struct Line(pub [u64; LINE_WORDS]);

impl Line {
    /// Adds the members that `a` and `b` share.
    #[inline(always)]
    pub fn add_common(&mut self, a: &Self, b: &Self) {
        (0..LINE_WORDS).for_each(|word| self.0[word] |= a.0[word] & b.0[word]);
    }

    /// Keeps the members that `other` has too, and counts them.
    #[inline(always)]
    pub fn retain(&mut self, other: &Self) -> u32 {
        let mut count = 0;
        for (word, other) in self.0.iter_mut().zip(other.0) {
            *word &= other;
            count += u64::from(word.count_ones());
        }
        count as u32
    }
}

/// Operations on a line held in registers. A value of the type proves that the processor has them.
pub(crate) trait Vector: Copy {
    type Bits: Copy;

    fn load(self, line: &Line) -> Self::Bits;
    fn and(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    fn meet(self, a: Self::Bits, b: Self::Bits) -> bool;

    /// A bit for each of twenty pairs of lines, set if they have a common member.
    #[inline(always)]
    fn meet_each(self, pairs: [[Self::Bits; 2]; 20]) -> u32 {
        let mut flags = 0;
        for (index, [a, b]) in pairs.into_iter().enumerate() {
            flags |= u32::from(self.meet(a, b)) << index;
        }
        flags
    }

    #[inline(always)]
    fn sets_meet(self, a: &[Line], b: &[Line]) -> bool {
        for (a, b) in a.iter().zip(b) {
            if self.meet(self.load(a), self.load(b)) {
                return true;
            }
        }
        false
    }

    /// Which pairs (low ten bits) and triples (next ten) of five sets have a common member, each in
    /// colexicographic order.
    #[inline(always)]
    fn common(self, sets: [&[Line]; 5]) -> u32 {
        let [a, b, c, d, e] = sets;
        let mut flags = 0;
        for line in 0..a.len() {
            let (a, b, c) = (self.load(&a[line]), self.load(&b[line]), self.load(&c[line]));
            let (d, e) = (self.load(&d[line]), self.load(&e[line]));
            let (ab, cd, ce, de) = (self.and(a, b), self.and(c, d), self.and(c, e), self.and(d, e));
            #[rustfmt::skip]
            let groups = [
                [a, b], [a, c], [b, c], [a, d], [b, d], [c, d], [a, e], [b, e], [c, e], [d, e],
                [ab, c], [ab, d], [a, cd], [b, cd], [ab, e], [a, ce], [b, ce], [a, de], [b, de], [c, de],
            ];
            flags |= self.meet_each(groups);
        }
        flags
    }
}

/// A hot loop, to be compiled for each instruction set. `run` must be `#[inline(always)]`.
pub(crate) trait Job {
    type Output;
    fn run<V: Vector>(self, vector: V) -> Self::Output;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Vector for Portable {
    type Bits = Line;

    #[inline(always)]
    fn load(self, line: &Line) -> Line {
        *line
    }

    #[inline(always)]
    fn and(self, a: Line, b: Line) -> Line {
        Line(std::array::from_fn(|word| a.0[word] & b.0[word]))
    }

    #[inline(always)]
    fn meet(self, a: Line, b: Line) -> bool {
        self.and(a, b).0.iter().fold(0, |any, word| any | word) != 0
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

impl Isa {
    /// What this processor offers, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vectors =
            [x86::Avx512::detect().map(Self::Avx512), x86::Avx2::detect().map(Self::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let vectors = [None];
        vectors.into_iter().flatten().chain([Self::Portable])
    }

    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }

    #[inline(always)]
    pub fn run<J: Job>(self, job: J) -> J::Output {
        match self {
            Self::Portable => run_portable(job),
            // SAFETY: the token exists only where the features were detected.
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(token) => unsafe { token.run(job) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(token) => unsafe { token.run(job) },
        }
    }
}

impl Isa {
    /// Runs a closure, which must be `#[inline(always)]`, with the processor's bit instructions.
    #[inline(always)]
    pub fn count_bits_fast<T>(self, closure: impl FnOnce() -> T) -> T {
        match self {
            Self::Portable => closure(),
            // SAFETY: both tokens prove the features.
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) | Self::Avx512(_) => unsafe { x86::with_bit_instructions(closure) },
        }
    }
}

/// Keeps the members of the first set that the second has too, and counts them.
pub(crate) struct Intersect<'a>(pub &'a mut [Line], pub &'a [Line]);

impl Job for Intersect<'_> {
    type Output = u32;

    #[inline(always)]
    fn run<V: Vector>(self, _: V) -> u32 {
        let mut count = 0;
        for (own, other) in self.0.iter_mut().zip(self.1) {
            count += own.retain(other);
        }
        count
    }
}

/// Counts the members that two sets share.
pub(crate) struct CountCommon<'a>(pub &'a [Line], pub &'a [Line]);

impl Job for CountCommon<'_> {
    type Output = u32;

    #[inline(always)]
    fn run<V: Vector>(self, _: V) -> u32 {
        let mut count = 0;
        for (a, b) in self.0.iter().zip(self.1) {
            for (a, b) in a.0.iter().zip(b.0) {
                count += u64::from((a & b).count_ones());
            }
        }
        count as u32
    }
}

/// [`Vector::common`].
pub(crate) struct Common<'a>(pub [&'a [Line]; 5]);

impl Job for Common<'_> {
    type Output = u32;

    #[inline(always)]
    fn run<V: Vector>(self, vector: V) -> u32 {
        vector.common(self.0)
    }
}

#[inline(never)]
fn run_portable<J: Job>(job: J) -> J::Output {
    job.run(Portable)
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Job, Line, Vector};
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    pub(super) fn with_bit_instructions<T>(closure: impl FnOnce() -> T) -> T {
        closure()
    }

    #[derive(Clone, Copy, Debug)]
    pub struct Avx2(());

    impl Avx2 {
        pub fn detect() -> Option<Self> {
            let found = is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("lzcnt")
                && is_x86_feature_detected!("popcnt");
            found.then_some(Self(()))
        }

        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
            job.run(self)
        }
    }

    impl Vector for Avx2 {
        type Bits = [__m256i; 2];

        #[inline(always)]
        fn load(self, line: &Line) -> Self::Bits {
            // SAFETY: both types are 64 bytes for which every value is valid.
            unsafe { std::mem::transmute::<Line, Self::Bits>(*line) }
        }

        #[inline(always)]
        fn and(self, a: Self::Bits, b: Self::Bits) -> Self::Bits {
            // SAFETY: `self` proves AVX2.
            unsafe { [_mm256_and_si256(a[0], b[0]), _mm256_and_si256(a[1], b[1])] }
        }

        #[inline(always)]
        fn meet(self, a: Self::Bits, b: Self::Bits) -> bool {
            let [low, high] = self.and(a, b);
            // SAFETY: `self` proves AVX2.
            unsafe {
                let any = _mm256_or_si256(low, high);
                _mm256_testz_si256(any, any) == 0
            }
        }

        /// Packing with saturation halves two vectors, and keeps what is not zero from becoming so.
        #[inline(always)]
        fn meet_each(self, pairs: [[Self::Bits; 2]; 20]) -> u32 {
            // A macro, since a closure would not inherit the instruction set.
            macro_rules! pack {
                ([$a:tt $b:tt]) => {
                    _mm256_packs_epi16(pack!($a), pack!($b))
                };
                ($index:literal) => {{
                    let [low, high] = self.and(pairs[$index][0], pairs[$index][1]);
                    _mm256_or_si256(low, high)
                }};
            }
            // SAFETY: `self` proves AVX2.
            let [first, last] = unsafe {
                let first =
                    pack!([[[[0 1] [2 3]] [[4 5] [6 7]]] [[[8 9] [10 11]] [[12 13] [14 15]]]]);
                let last = pack!([[16 17] [18 19]]);
                let zero = _mm256_setzero_si256();
                let last = _mm256_packs_epi16(_mm256_packs_epi16(last, zero), zero);
                [
                    !_mm256_movemask_epi8(_mm256_cmpeq_epi8(first, zero)) as u32,
                    !_mm256_movemask_epi8(_mm256_cmpeq_epi8(last, zero)) as u32,
                ]
            };
            (first | first >> 16) & 0xffff | (last | last >> 16) << 16
        }
    }

    #[derive(Clone, Copy, Debug)]
    pub struct Avx512(());

    impl Avx512 {
        pub fn detect() -> Option<Self> {
            let found = Avx2::detect().is_some()
                && is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512bw")
                && is_x86_feature_detected!("avx512dq")
                && is_x86_feature_detected!("avx512vl")
                && is_x86_feature_detected!("avx512vpopcntdq");
            found.then_some(Self(()))
        }

        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vpopcntdq")]
        pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
            job.run(self)
        }
    }

    impl Vector for Avx512 {
        type Bits = __m512i;

        #[inline(always)]
        fn load(self, line: &Line) -> __m512i {
            // SAFETY: both types are 64 bytes for which every value is valid.
            unsafe { std::mem::transmute::<Line, __m512i>(*line) }
        }

        #[inline(always)]
        fn and(self, a: __m512i, b: __m512i) -> __m512i {
            // SAFETY: `self` proves AVX-512F.
            unsafe { _mm512_and_si512(a, b) }
        }

        #[inline(always)]
        fn meet(self, a: __m512i, b: __m512i) -> bool {
            // SAFETY: `self` proves AVX-512F.
            unsafe { _mm512_test_epi32_mask(a, b) != 0 }
        }

        #[inline(always)]
        fn meet_each(self, pairs: [[__m512i; 2]; 20]) -> u32 {
            // SAFETY: `self` proves AVX-512F.
            unsafe {
                let mut flags = [_mm512_setzero_si512(); 2];
                for (index, [a, b]) in pairs.into_iter().enumerate() {
                    let (flags, flag) = (&mut flags[index % 2], _mm512_set1_epi32(1 << index));
                    *flags =
                        _mm512_mask_or_epi32(*flags, _mm512_test_epi32_mask(a, b), *flags, flag);
                }
                _mm512_reduce_or_epi32(_mm512_or_si512(flags[0], flags[1])) as u32
            }
        }
    }
}
