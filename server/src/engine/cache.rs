//! Records by the content of their question. When it is full, those that were used longest ago go.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lru::LruCache;
use rustc_hash::FxBuildHasher;

use super::Question;

/// In units of [`Question::size`]. One unit keeps at most about 100 bytes alive, and far less where terms are shared.
const CAPACITY: usize = 200_000;
/// What an entry costs besides its terms.
const ENTRY_SIZE: usize = 10;

/// Questions are compared in full, so no clash of hashes can lend one the verdict of another.
pub struct Cache<V>(Mutex<Entries<V>>);

struct Entries<V> {
    by_use: LruCache<Arc<Question>, V, FxBuildHasher>,
    size: usize,
}

impl<V: Clone> Cache<V> {
    pub fn get(&self, question: &Question) -> Option<V> {
        self.entries().by_use.get(question).cloned()
    }

    pub fn insert(&self, question: Arc<Question>, value: V) {
        let size = question.size() + ENTRY_SIZE;
        if size > CAPACITY {
            return;
        }
        let mut entries = self.entries();
        if entries.by_use.put(question, value).is_none() {
            entries.size += size;
        }
        while entries.size > CAPACITY
            && let Some((oldest, _)) = entries.by_use.pop_lru()
        {
            entries.size -= oldest.size() + ENTRY_SIZE;
        }
    }

    fn entries(&self) -> MutexGuard<'_, Entries<V>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<V> Default for Cache<V> {
    fn default() -> Self {
        Self(Mutex::new(Entries { by_use: LruCache::unbounded_with_hasher(FxBuildHasher), size: 0 }))
    }
}

#[cfg(test)]
#[path = "../../tests/unit/cache.rs"]
mod tests;
