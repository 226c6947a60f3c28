//! Warns of the graphs and states of a story that nothing leads to.

use std::collections::BTreeSet;

use throng_methods::behaviour::{Graph, Rules, SOCIAL};

use super::name::SourceName;
use super::specs::{LEVEL_NAMES, StorySpec};
use crate::text::{FileError, TextFile, quoted};

/// Each warning costs a pass over the file to find its line, so their number is capped.
const MAX_WARNINGS: usize = 20;

/// Works down the levels from the crowds' `behaviours`. A graph is in use if a reachable state of
/// the level above runs it.
pub(crate) fn warnings(
    text: &TextFile,
    story: &StorySpec<'_>,
    rules: &Rules,
    behaviours: &[SourceName<'_>],
) -> Vec<FileError> {
    let mut warnings = Vec::new();
    let mut used: Vec<&str> = behaviours.iter().map(|name| name.as_str()).collect();
    for (level, specs) in story.graphs().into_iter().enumerate() {
        let mut used_below = Vec::new();
        for (index, (graph, spec)) in rules.graphs[level].iter().zip(specs).enumerate() {
            let graph_name = quoted(spec.name.as_str());
            if !used.contains(&spec.name.as_str()) {
                let cause = format!("nothing runs the {} graph {graph_name}", LEVEL_NAMES[level]);
                warnings.push((spec.name, cause));
                continue;
            }
            let entered =
                if level == SOCIAL { entered_by_others(rules, index) } else { Vec::new() };
            for (state, is_reachable) in spec.states.iter().zip(reachable_states(graph, entered)) {
                if is_reachable {
                    used_below.extend(state.run.map(SourceName::as_str));
                } else {
                    let cause = format!(
                        "the state {} of {graph_name} is unreachable: no edge leads to it",
                        quoted(state.name.as_str())
                    );
                    warnings.push((state.name, cause));
                }
            }
        }
        used = used_below;
    }
    warnings.into_iter().take(MAX_WARNINGS).map(|(name, cause)| name.error(text, cause)).collect()
}

/// The states of a social graph into which another person's edge can put someone.
fn entered_by_others(rules: &Rules, graph: usize) -> Vec<usize> {
    let states = rules.graphs.iter().flatten().flat_map(|graph| &graph.states);
    let roles: BTreeSet<usize> =
        states.flat_map(|state| &state.transitions).filter_map(|edge| edge.other_to).collect();
    let entry = |role: usize| {
        rules.roles.get(role)?.iter().find(|(own, _)| *own == graph).map(|&(_, state)| state)
    };
    roles.into_iter().filter_map(entry).collect()
}

/// For each state, whether it can be reached from the first, or from one that is `entered` from
/// outside, along edges whose chance is above 0.
fn reachable_states(graph: &Graph, entered: Vec<usize>) -> Vec<bool> {
    let mut reached = vec![false; graph.states.len()];
    let mut stack = [vec![0], entered].concat();
    while let Some(state) = stack.pop() {
        // A graph with no states has been reported as an error, but is still searched.
        if reached.get(state) == Some(&false) {
            reached[state] = true;
            let edges = graph.states[state].transitions.iter();
            stack.extend(edges.filter(|edge| edge.chance > 0.0).map(|edge| edge.to));
        }
    }
    reached
}
