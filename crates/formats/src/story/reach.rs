//! Warnings of the graphs and states of a story that nothing leads to.

use super::{LEVELS, Name, Reader, file};
use crate::text::{FileError, quoted};
use throng_methods::behaviour::Rules;

impl Reader<'_> {
    /// Follows every edge that has a chance, from the crowds' graphs down.
    pub(super) fn unreachable(
        &self,
        rules: &Rules,
        named: [&Vec<file::Graph<'_>>; 3],
        parts: &[Name<'_>],
    ) -> Vec<FileError> {
        let mut warnings = Vec::new();
        let mut used: Vec<&str> = parts.iter().map(|part| part.0).collect();
        for (level, graphs) in named.into_iter().enumerate() {
            let mut below = Vec::new();
            for (graph, source) in rules.graphs[level].iter().zip(graphs) {
                if !used.contains(&source.name.0) {
                    warnings.push((
                        source.name,
                        format!(
                            "nothing runs the {} graph {}",
                            LEVELS[level],
                            quoted(source.name.0)
                        ),
                    ));
                    continue;
                }
                let mut reached = vec![false; graph.states.len()];
                let mut next = vec![0];
                while let Some(state) = next.pop() {
                    if reached
                        .get_mut(state)
                        .is_some_and(|reached| !std::mem::replace(reached, true))
                    {
                        next.extend(
                            graph.states[state]
                                .edges
                                .iter()
                                .filter(|edge| edge.chance > 0.0)
                                .map(|edge| edge.to),
                        );
                        below.extend(source.states[state].run.map(|name| name.0));
                    }
                }
                for (state, _) in source.states.iter().zip(reached).filter(|state| !state.1) {
                    warnings.push((
                        state.name,
                        format!(
                            "the state {} of {} is unreachable: no edge leads to it",
                            quoted(state.name.0),
                            quoted(source.name.0)
                        ),
                    ));
                }
            }
            used = below;
        }
        warnings.into_iter().take(20).map(|(name, cause)| name.error(self.text, cause)).collect()
    }
}
