//! A calendar queue: a priority queue whose keys are small integers that advance steadily.

/// The number of entries on a page.
const PAGE_SIZE: usize = 32;
const NO_PAGE: u32 = u32::MAX;

/// A ring of `DAYS` unordered lists, one for each key, or "day".
///
/// The lists share one pool of pages, so the memory of a busy day is reused by later days, and a
/// steady flow of entries allocates nothing.
pub(crate) struct CalendarQueue<T, const DAYS: usize> {
    days: Box<[DayList; DAYS]>,
    pages: Vec<QueuePage<T>>,
    /// The head of the list of unused pages.
    free_page: u32,
}

/// The head of one day's linked list of pages. All pages but the newest are full.
#[derive(Clone, Copy)]
struct DayList {
    newest_page: u32,
    /// The number of entries on the newest page.
    filled: u32,
}

impl DayList {
    /// An empty day counts as full, so that the first push takes a page.
    const EMPTY: Self = Self { newest_page: NO_PAGE, filled: PAGE_SIZE as u32 };
}

struct QueuePage<T> {
    entries: [T; PAGE_SIZE],
    /// The next page of the same day, or the next unused page.
    next: u32,
}

impl<T, const DAYS: usize> Default for CalendarQueue<T, DAYS> {
    fn default() -> Self {
        Self { days: Box::new([DayList::EMPTY; DAYS]), pages: Vec::new(), free_page: NO_PAGE }
    }
}

impl<T: Copy, const DAYS: usize> CalendarQueue<T, DAYS> {
    /// An empty queue with room for about this many entries.
    pub(crate) fn with_capacity(entries: usize) -> Self {
        Self {
            pages: Vec::with_capacity(DAYS.min(entries) + entries / PAGE_SIZE),
            ..Self::default()
        }
    }

    pub(crate) fn clear(&mut self) {
        self.days.fill(DayList::EMPTY);
        self.pages.clear();
        self.free_page = NO_PAGE;
    }

    /// Adds an entry. `day` must be less than `DAYS` after the earliest day that has entries.
    #[inline]
    pub(crate) fn push(&mut self, day: u32, entry: T) {
        let list = &mut self.days[day as usize % DAYS];
        if list.filled == PAGE_SIZE as u32 {
            if self.free_page == NO_PAGE {
                self.free_page = self.pages.len() as u32;
                self.pages.push(QueuePage { entries: [entry; PAGE_SIZE], next: NO_PAGE });
            }
            let page = self.free_page;
            self.free_page =
                std::mem::replace(&mut self.pages[page as usize].next, list.newest_page);
            *list = DayList { newest_page: page, filled: 0 };
        }
        self.pages[list.newest_page as usize].entries[list.filled as usize % PAGE_SIZE] = entry;
        list.filled += 1;
    }

    /// Removes and returns the entry that was last added to `day`.
    #[inline]
    pub(crate) fn pop(&mut self, day: u32) -> Option<T> {
        let list = &mut self.days[day as usize % DAYS];
        let page = self.pages.get_mut(list.newest_page as usize)?;
        list.filled -= 1;
        let entry = page.entries[list.filled as usize % PAGE_SIZE];
        if list.filled == 0 {
            let emptied = list.newest_page;
            *list = DayList { newest_page: page.next, filled: PAGE_SIZE as u32 };
            page.next = self.free_page;
            self.free_page = emptied;
        }
        Some(entry)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 16,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn it_behaves_like_one_stack_for_each_day_and_reuses_its_pages(
            bursts in prop::collection::vec((0..9_u32, any::<bool>(), 1..80_u32), 1..200),
        ) {
            let mut queue = CalendarQueue::<u32, 4>::default();
            let mut stacks = vec![Vec::new(); 4];
            let mut peak_entries = 0;
            for (burst, (day, is_push, length)) in (0_u32..).zip(bursts) {
                let stack = &mut stacks[day as usize % 4];
                for entry in 100 * burst..100 * burst + length {
                    if is_push {
                        queue.push(day, entry);
                        stack.push(entry);
                    } else {
                        prop_assert_eq!(queue.pop(day), stack.pop());
                    }
                }
                peak_entries = peak_entries.max(stacks.iter().map(Vec::len).sum::<usize>());
            }
            prop_assert!(queue.pages.len() <= peak_entries / PAGE_SIZE + 4);
        }
    }
}
