//! The sizes at which completion changes its method.
//!
//! With `most_choices` at 1, `h(q,q)` over two values is one transition over a pool, where the paper
//! has four. Every setting is sound. The defaults keep small examples as the paper has them, and the
//! property tests draw small numbers, so that small cases take the paths of large ones.
//!
//! A change to a default can change the automaton, and so needs a new revision of the engine.

/// Every threshold that decides which states and transitions are built, or in which order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// With shared values, a transition or a match with more choices of values than this is pooled.
    /// Above it, the choices soon multiply beyond reach.
    pub most_choices: usize,
    /// Under standard rewriting, a match is sifted once it has looked into this many states, beyond
    /// one for each node of the left side.
    pub most_looks: usize,
    /// A state with more uses than this has them reactivated once a round. For fewer, remembering
    /// that costs more than it saves.
    pub many_uses: usize,
    /// A new value of a state that fills n arguments takes n passes over the choices, which overlap.
    /// Beyond this n, one pass over all the choices is less work.
    pub most_passes: usize,
    /// A transition with this many arguments is *wide*.
    pub wide: usize,
    /// A wide transition with more shapes than this has its most telling argument split first,
    /// which makes a manyfold difference. Any other is split from left to right.
    pub many_shapes: usize,
    /// A wide transition with this many instances makes its arguments *crowded*.
    pub most_instances: usize,
    /// In a column with more values than this, "all but a few" is cut into aligned blocks, which
    /// are shared. Only then does a pool for each such set cost more than the extra transitions.
    pub many_values: usize,
    /// Where one match of an equation has more substitutions than this, variables take only their
    /// nearest states. The default is eight states for each of three variables.
    pub most_substitutions: usize,
    /// Up to this many split values, their classes modulo E are worked out at each step, and no side
    /// is built that is larger than the other.
    pub few_values: usize,
    /// The search for a run of rσ follows this many states at a node. It costs about the square.
    pub most_followed: usize,
    /// Where a missed run would cost one ε-transition, only an automaton below this size is
    /// searched: one that a person may read, and compare with the paper's.
    pub readable_size: usize,
    /// Searches for rσ become rare once this many ticks have gone into those that found no run.
    /// The default is a tenth of a second at most.
    pub wasted_ticks: u64,
    /// This many calls are taken symbol by symbol, so that the rules of each stay in the cache.
    /// Fewer keep the order in which a reader saw them arise.
    pub many_calls: usize,
    /// Up to this many rules of one symbol are tried in turn, which is quicker than choosing.
    pub many_rules: usize,
    /// With this many open pairs, a copied variable takes a pool whole. One value at a time is more
    /// precise, but makes a dozen times the pairs.
    pub many_pairs: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            most_choices: 12,
            most_looks: 48,
            many_uses: 16,
            most_passes: 4,
            wide: 5,
            many_shapes: 8,
            most_instances: 8192,
            many_values: 256,
            most_substitutions: 512,
            few_values: 128,
            most_followed: 96,
            readable_size: 1_000,
            wasted_ticks: 100_000,
            many_calls: 512,
            many_rules: 4,
            many_pairs: 2048,
        }
    }
}

#[cfg(test)]
impl Tuning {
    /// Each threshold is its default, or so low that a problem of a few rules meets it.
    pub(super) fn random(rng: &mut fastrand::Rng) -> Self {
        let usual = Self::default();
        let mut draw = |usual: usize| if rng.usize(..4) == 0 { usual } else { rng.usize(1..4) };
        Self {
            most_choices: draw(usual.most_choices),
            most_looks: draw(usual.most_looks),
            many_uses: draw(usual.many_uses),
            most_passes: draw(usual.most_passes),
            wide: draw(usual.wide),
            many_shapes: draw(usual.many_shapes),
            most_instances: draw(usual.most_instances),
            many_values: draw(usual.many_values),
            most_substitutions: draw(usual.most_substitutions),
            few_values: draw(usual.few_values),
            most_followed: draw(usual.most_followed),
            readable_size: draw(usual.readable_size),
            wasted_ticks: draw(usual.wasted_ticks as usize) as u64,
            many_calls: draw(usual.many_calls),
            many_rules: draw(usual.many_rules),
            many_pairs: draw(usual.many_pairs),
        }
    }
}
