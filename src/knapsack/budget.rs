//! Limits by counted steps, so that no result depends on the clock.

use super::Error;

/// A number of steps that a computation may still take.
#[derive(Debug, Clone, Copy)]
pub struct Budget {
    limit: u64,
    spent: u64,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { limit, spent: 0 }
    }

    /// Takes `steps` if they are left. A refusal costs nothing.
    pub fn spend(&mut self, steps: usize) -> Result<(), Error> {
        let spent = self.spent.saturating_add(steps as u64);
        if spent > self.limit {
            return Err(Error::WorkLimit);
        }
        self.spent = spent;
        Ok(())
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }
}
