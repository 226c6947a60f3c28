//! Marks that show how a crowd is controlled: its mesh, handles and trails, the obstacles' field
//! and the assignment of people to slots.

use throng_exhibit::{CrowdView, FieldSample, HandleView, TrailDot};
use throng_methods::geometry::smoothstep;

use super::mark::Mark;
use crate::render::frame_inputs::FrameInputs;
use crate::render::palette::{self, OFF_WHITE};

/// Adds the edges and vertices of the formation's mesh, which brighten while it is in use.
pub fn add_mesh(crowd: &CrowdView, unit: f32, marks: &mut Vec<Mark>) {
    let colour = palette::crowd_colour(crowd.hue);
    let emphasis = 0.5 * (crowd.activity + crowd.grasp);
    let width = (0.11 + 0.05 * emphasis) * unit;
    let edges = crowd.mesh_edges.iter();
    marks.extend(edges.map(|&ends| Mark::line(ends, width, colour, 0.22 + 0.33 * emphasis)));
    let vertices = crowd.mesh_edges.iter().flatten();
    marks.extend(vertices.map(|&at| Mark::dot(at, 0.2 * unit, colour, 0.04 + 0.1 * emphasis)));
}

/// Adds a line with a dot at its tip for each sample of the obstacles' velocity field.
pub fn add_obstacle_field(crowd: &CrowdView, unit: f32, marks: &mut Vec<Mark>) {
    let colour = palette::crowd_colour(crowd.hue) * 0.8;
    for &FieldSample { at: position, push: velocity } in &crowd.obstacle_field {
        let alpha = 0.5 * crowd.activity * smoothstep(0.08, 0.5, velocity.length());
        let tip = position + velocity * 1.6 * unit;
        marks.extend([
            Mark::line([position, tip], 0.13 * unit, colour, alpha),
            Mark::dot(tip, 0.17 * unit, colour, alpha),
        ]);
    }
}

/// Adds the dotted paths that the crowd has yet to follow. A dot shrinks as its handle nears it.
pub fn add_trails(crowd: &CrowdView, unit: f32, marks: &mut Vec<Mark>) {
    let colour = palette::crowd_colour(crowd.hue);
    for &TrailDot { at: position, distance: metres_ahead } in &crowd.trail {
        let radius = unit * (0.14 + 0.28 * smoothstep(0.0, 14.0 * unit, metres_ahead));
        marks.extend([
            Mark::dot(position, radius + 0.14 * unit, OFF_WHITE, 0.6),
            Mark::dot(position, radius, colour, 1.0),
        ]);
    }
}

/// Adds a dot for each handle on the mesh, and a ring at the place where its finger lifted.
pub fn add_handles(crowd: &CrowdView, unit: f32, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
    let colour = palette::crowd_colour(crowd.hue);
    for &HandleView { at: handle, lifted_at } in &crowd.handles {
        above.push(Mark::dot(handle, 0.62 * unit, OFF_WHITE, 0.9).on_top());
        above.push(Mark::dot(handle, 0.42 * unit, colour, 1.0).on_top());
        if let Some(end) = lifted_at {
            let alpha = 0.9 * smoothstep(0.0, 4.0 * unit, handle.distance(end));
            below.push(Mark::ring(end, 1.1 * unit, 0.3 * unit, colour, alpha));
        }
    }
}

/// Adds a line from each person to their goal.
pub fn add_assignment(inputs: &FrameInputs<'_>, marks: &mut Vec<Mark>) {
    let width = 0.12 * inputs.snapshot.viewport.unit();
    for person in &inputs.snapshot.people {
        let colour = palette::crowd_colour(person.appearance.hue) * 0.7;
        marks.extend([
            Mark::line([person.position, person.goal], width, colour, 0.7),
            Mark::dot(person.goal, 2.5 * width, colour, 0.9),
        ]);
    }
}
