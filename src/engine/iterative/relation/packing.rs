//! Writes numbers into a pattern, each in as few bits as its range needs.

/// The bits that hold any number up to `most`.
pub(super) fn width(most: usize) -> u32 {
    usize::BITS - most.leading_zeros()
}

pub(in crate::engine::iterative) struct Packer<'a> {
    words: &'a mut [u32],
    bits: usize,
}

impl<'a> Packer<'a> {
    /// Starts on words that are all zero.
    pub fn new(words: &'a mut [u32]) -> Self {
        Self { words, bits: 0 }
    }

    pub fn put(&mut self, number: u32, width: u32) {
        debug_assert!(u64::from(number) >> width == 0);
        let (word, shifted) = (self.bits / 32, u64::from(number) << (self.bits % 32));
        for (word, half) in [(word, shifted as u32), (word + 1, (shifted >> 32) as u32)] {
            if half != 0 {
                self.words[word] |= half;
            }
        }
        self.bits += width as usize;
    }
}
