//! Searches that race on all cores, with the same winner on any number of them.
//!
//! Each search has its turns in rounds, and a turn is a fixed amount of work. The winner is the
//! one that finds an answer in the earliest round, and among those the first in the list. Threads
//! only decide when a turn is taken, and a finding waits until all earlier turns have ended.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::term::Terms;
use crate::{Budget, Limit};

/// The work of a first turn with a share of one: a millisecond or two, which settles easy questions.
const FIRST_TICKS: u64 = 20_000;
/// Each round is twice as long as the last, so a search that starts afresh in each wastes half its
/// work at most. Only one that keeps meeting the size limit lives to see the last.
const ROUNDS: u32 = 36;

/// How a turn ended.
pub(in crate::analysis) enum Turn<T> {
    GoesOn,
    /// More work would not help.
    GivesUp,
    Found(T),
}

/// One contestant.
pub(in crate::analysis) trait Search<T>: Send {
    /// Goes on until the budget stops, whose `room` is the length of the turn. A limit counts as
    /// [`Turn::GoesOn`], so the search must be fit to go on from wherever that met it.
    /// The arena is the search's own, and the same at each turn.
    fn turn(&mut self, terms: &mut Terms, budget: &mut Budget) -> Result<Turn<T>, Limit>;
}

/// A search, and how much of each round it gets.
pub(in crate::analysis) struct Entry<'s, T> {
    pub search: &'s mut dyn Search<T>,
    pub share: u64,
}

/// When a turn counts as taken: its round, and the place of its search in the list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Moment(u32, usize);

/// A search between its turns, with its own arena once it has had a turn.
struct Runner<'s, T> {
    entry: Entry<'s, T>,
    terms: Option<Terms>,
    next: Moment,
}

/// The state of a race that its threads share.
struct Track<'s, T> {
    waiting: Vec<Runner<'s, T>>,
    /// The turns under way, each with the flag that ends it.
    running: Vec<(Moment, Arc<AtomicBool>)>,
    best: Option<(Moment, T, Terms)>,
    /// Why the clock or the user ended the race.
    limit: Option<Limit>,
    /// The work of the turns that have ended.
    spent: Vec<(Moment, u64)>,
}

struct Race<'a, 's, T> {
    track: Mutex<Track<'s, T>>,
    turn_ended: Condvar,
    terms: &'a Terms,
    budget: &'a Budget,
}

/// The winner's finding with the arena that it is in, unless all give up.
pub(in crate::analysis) fn race<T: Send>(
    entries: Vec<Entry<T>>,
    cores: usize,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<Option<(T, Terms)>, Limit> {
    let helpers = cores.min(entries.len()).saturating_sub(1);
    // Within an attempt, only whole rounds are run, so that its end does not depend on the threads.
    let first: u64 = entries.iter().map(|entry| entry.share * FIRST_TICKS).sum();
    let rounds = budget.room().map_or(ROUNDS, |room| (room / first.max(1) + 1).ilog2().min(ROUNDS));
    let runner = |(place, entry)| Runner { entry, terms: None, next: Moment(0, place) };
    let waiting = entries.into_iter().enumerate().map(runner).collect();
    let track = Track { waiting, running: Vec::new(), best: None, limit: None, spent: Vec::new() };
    let race = Race { track: Mutex::new(track), turn_ended: Condvar::new(), terms, budget };
    // The first round is over sooner than a thread starts.
    race.work(1);
    if race.lock().best.is_none() && rounds > 1 {
        thread::scope(|scope| {
            // Where no thread can be had, the others do its work.
            (0..helpers)
                .for_each(|_| _ = thread::Builder::new().spawn_scoped(scope, || race.work(rounds)));
            race.work(rounds);
        });
    }
    let Track { best, limit, spent, waiting, .. } =
        race.track.into_inner().unwrap_or_else(PoisonError::into_inner);
    // Turns after the winner's were taken only because a core was free, so they do not count.
    let counts = |moment: Moment| best.as_ref().is_none_or(|&(winner, ..)| moment <= winner);
    budget
        .absorb(spent.iter().filter(|&&(moment, _)| counts(moment)).map(|(_, ticks)| ticks).sum());
    match (best, limit) {
        (Some((_, finding, terms)), _) => Ok(Some((finding, terms))),
        (None, Some(limit)) => Err(budget.stop(limit)),
        (None, None) if rounds < ROUNDS && !waiting.is_empty() => Err(Limit::Time),
        (None, None) => Ok(None),
    }
}

impl<'s, T> Race<'_, 's, T> {
    fn lock(&self) -> MutexGuard<'_, Track<'s, T>> {
        self.track.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes turns of the rounds before `end`, as long as any can still win.
    fn work(&self, end: u32) {
        while let Some((mut runner, mut budget)) = self.next_turn(end) {
            let moment = runner.next;
            let _ending = Ending { race: self, moment };
            let ticks = (FIRST_TICKS << moment.0) * runner.entry.share;
            let terms = runner.terms.get_or_insert_with(|| self.terms.clone());
            let turn = budget.attempt(ticks, |budget| runner.entry.search.turn(terms, budget));
            let mut track = self.lock();
            track.spent.push((moment, budget.ticks()));
            match turn {
                Ok(None | Some(Turn::GoesOn)) => {
                    track.waiting.push(Runner { next: Moment(moment.0 + 1, moment.1), ..runner });
                }
                Ok(Some(Turn::Found(finding))) if track.can_win(moment) => {
                    track.best = Some((moment, finding, runner.terms.unwrap_or_default()));
                    let later = track.running.iter().filter(|&&(other, _)| other > moment);
                    later.for_each(|(_, flag)| flag.store(true, Ordering::Relaxed));
                }
                Err(limit) if track.can_win(moment) => track.limit = Some(limit),
                Ok(Some(Turn::Found(_) | Turn::GivesUp)) | Err(_) => {}
            }
        }
    }

    /// The earliest turn that is ready, with its budget.
    fn next_turn(&self, end: u32) -> Option<(Runner<'s, T>, Budget)> {
        let mut track = self.lock();
        while track.limit.is_none() {
            let ready = (0..track.waiting.len()).min_by_key(|&at| track.waiting[at].next);
            let is_due = |&at: &usize| {
                track.waiting[at].next.0 < end && track.can_win(track.waiting[at].next)
            };
            if let Some(at) = ready.filter(is_due) {
                let (runner, flag) = (track.waiting.swap_remove(at), Arc::default());
                let spent = track.spent.iter().map(|(_, ticks)| ticks).sum();
                let budget = self.budget.fork(spent, Arc::clone(&flag));
                track.running.push((runner.next, flag));
                return Some((runner, budget));
            }
            if track.running.is_empty() {
                break;
            }
            track = self.turn_ended.wait(track).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }
}

impl<T> Track<'_, T> {
    fn can_win(&self, moment: Moment) -> bool {
        self.best.as_ref().is_none_or(|&(best, ..)| moment < best)
    }
}

/// Ends a turn when it is dropped, so that a panic leaves no thread waiting.
struct Ending<'r, 'a, 's, T> {
    race: &'r Race<'a, 's, T>,
    moment: Moment,
}

impl<T> Drop for Ending<'_, '_, '_, T> {
    fn drop(&mut self) {
        self.race.lock().running.retain(|&(moment, _)| moment != self.moment);
        self.race.turn_ended.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Finds its name once it has done this much work, if it has a name.
    struct Counter(u64, Option<char>);

    impl Search<char> for Counter {
        fn turn(&mut self, _: &mut Terms, budget: &mut Budget) -> Result<Turn<char>, Limit> {
            while self.0 > 0 {
                budget.tick()?;
                self.0 -= 1;
            }
            Ok(self.1.map_or(Turn::GivesUp, Turn::Found))
        }
    }

    fn run(
        mut counters: Vec<Counter>,
        cores: usize,
        budget: &mut Budget,
    ) -> Result<Option<char>, Limit> {
        let entries = counters.iter_mut().map(|search| Entry { search, share: 1 }).collect();
        Ok(race(entries, cores, &Terms::default(), budget)?.map(|(name, _)| name))
    }

    #[test]
    fn the_earliest_round_and_then_the_first_search_wins_on_any_number_of_cores() {
        let outcome = |cores| {
            // The last two end in the same round, and the very last needs less work.
            let counters = [
                (u64::MAX, Some('a')),
                (90_000, None),
                (1_200_000, Some('b')),
                (700_000, Some('c')),
            ];
            let mut budget = Budget::default();
            let counters = counters.map(|(work, name)| Counter(work, name)).into();
            (run(counters, cores, &mut budget), budget.ticks())
        };
        assert_eq!(outcome(1).0, Ok(Some('b')));
        [2, 3, 8].into_iter().for_each(|cores| assert_eq!(outcome(cores), outcome(1)));
    }

    #[test]
    fn a_race_ends_when_all_give_up_or_the_budget_stops() {
        let losers = vec![Counter(500_000, None), Counter(5, None)];
        assert_eq!(run(losers, 2, &mut Budget::default()), Ok(None));
        let mut budget = Budget::default().ending_at(300_000, Limit::Time);
        let endless = vec![Counter(u64::MAX, None), Counter(u64::MAX, None)];
        assert_eq!(run(endless, 2, &mut budget), Err(Limit::Time));
        assert_eq!(budget.stopped(), Some(Limit::Time));
    }
}
