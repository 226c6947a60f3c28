/// Entries on a page.
const PAGE: usize = 32;
const NONE: u32 = u32::MAX;

/// A priority queue for keys that advance steadily: a ring of `DAYS` unordered lists. They share
/// one pool of pages, so a busy day leaves no memory idle and a steady flow allocates nothing.
pub struct Calendar<T, const DAYS: usize> {
    /// Each day's newest page, and the entries on it. With no page, that counts as full.
    days: Box<[(u32, u32); DAYS]>,
    /// Each with the next of its day, or the next that is free.
    pages: Vec<([T; PAGE], u32)>,
    free: u32,
}

impl<T, const DAYS: usize> Default for Calendar<T, DAYS> {
    fn default() -> Self {
        Self { days: Box::new([(NONE, PAGE as u32); DAYS]), pages: Vec::new(), free: NONE }
    }
}

impl<T: Copy, const DAYS: usize> Calendar<T, DAYS> {
    /// With room for about this many entries.
    pub fn with_capacity(entries: usize) -> Self {
        Self { pages: Vec::with_capacity(DAYS.min(entries) + entries / PAGE), ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.days.fill((NONE, PAGE as u32));
        self.pages.clear();
        self.free = NONE;
    }

    /// `day` must be less than `DAYS` after the earliest that has entries.
    #[inline]
    pub fn push(&mut self, day: u32, entry: T) {
        let (page, filled) = &mut self.days[day as usize % DAYS];
        if *filled == PAGE as u32 {
            if self.free == NONE {
                self.free = self.pages.len() as u32;
                self.pages.push(([entry; PAGE], NONE));
            }
            let next_free = std::mem::replace(&mut self.pages[self.free as usize].1, *page);
            (*page, *filled, self.free) = (self.free, 0, next_free);
        }
        self.pages[*page as usize].0[*filled as usize % PAGE] = entry;
        *filled += 1;
    }

    #[inline]
    pub fn pop(&mut self, day: u32) -> Option<T> {
        let (page, filled) = &mut self.days[day as usize % DAYS];
        let (entries, next) = self.pages.get_mut(*page as usize)?;
        *filled -= 1;
        let entry = entries[*filled as usize % PAGE];
        if *filled == 0 {
            (*page, *filled, *next, self.free) = (*next, PAGE as u32, self.free, *page);
        }
        Some(entry)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::scramble;

    #[test]
    fn it_gives_back_what_plain_lists_would() {
        let (mut calendar, mut lists) = (Calendar::<u32, 4>::default(), vec![Vec::new(); 4]);
        for step in 0..20_000 {
            let (day, is_filling) = (scramble(step) % 9, step / 500 % 2 == 0);
            if (scramble(!step) % 10 < 7) == is_filling {
                calendar.push(day, step);
                lists[day as usize % 4].push(step);
            } else {
                assert_eq!(calendar.pop(day), lists[day as usize % 4].pop());
            }
        }
        assert!(calendar.pages.len() < 30);
    }
}
