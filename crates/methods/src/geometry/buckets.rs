//! A counting sort into buckets, used to list the items in each cell of a grid.

/// Items sorted into numbered buckets, in two flat arrays that are reused from fill to fill.
#[derive(Clone, Debug, Default)]
pub struct Buckets {
    /// For each bucket, the index in `items` at which it starts.
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Buckets {
    /// Replaces the contents with `(bucket, item)` entries, keeping their order in each bucket.
    pub fn fill(&mut self, buckets: usize, entries: impl Iterator<Item = (usize, u32)> + Clone) {
        self.starts.clear();
        self.starts.resize(buckets + 2, 0);
        for (bucket, _) in entries.clone() {
            self.starts[bucket + 2] += 1;
        }
        for bucket in 2..buckets + 2 {
            self.starts[bucket] += self.starts[bucket - 1];
        }
        self.items.resize(self.starts[buckets + 1] as usize, 0);
        for (bucket, item) in entries {
            self.items[self.starts[bucket + 1] as usize] = item;
            self.starts[bucket + 1] += 1;
        }
    }

    #[inline]
    pub fn get(&self, bucket: usize) -> &[u32] {
        self.get_range(bucket, bucket)
    }

    /// The items of the buckets from `first` to `last`, both included.
    #[inline]
    pub fn get_range(&self, first: usize, last: usize) -> &[u32] {
        &self.items[self.starts[first] as usize..self.starts[last + 1] as usize]
    }
}
