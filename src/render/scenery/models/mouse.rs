//! The mouse that people jump over.

use glam::Vec3;
use throng_methods::geometry::Area;

use crate::render::scenery::mesh::SceneryMesh;
use crate::render::scenery::outline::OrientedBox;
use crate::render::scenery::paint::Material;

/// A mouse at the origin that faces along x. It fills most of its patch, so that it can be seen.
pub fn mouse(mesh: &mut SceneryMesh, area: &Area) {
    let size = OrientedBox::around(area).half_size.x;
    let fur = Material::Grain.coloured(0x9a9391);
    let pink = Material::Plain.coloured(0xe5a9a4);
    let mut part = |centre: [f32; 3], radii: [f32; 3], paint| {
        mesh.ellipsoid(Vec3::from(centre) * size, Vec3::from(radii) * size, paint)
    };
    part([-0.08, 0.0, 0.2], [0.42, 0.26, 0.2], fur);
    part([0.36, 0.0, 0.2], [0.26, 0.15, 0.13], fur);
    part([0.63, 0.0, 0.18], [0.045; 3], pink);
    for side in [-1.0, 1.0] {
        part([0.24, 0.17 * side, 0.36], [0.1, 0.12, 0.08], fur.with_brightness(0.88));
        part([0.26, 0.17 * side, 0.4], [0.07, 0.085, 0.05], pink);
        part([0.45, 0.075 * side, 0.3], [0.03; 3], Material::Plain.coloured(0x2a2528));
        part([0.2, 0.22 * side, 0.03], [0.08, 0.04, 0.03], pink);
        part([-0.25, 0.27 * side, 0.03], [0.1, 0.045, 0.03], pink);
    }
    let tail = |step: u32| {
        Vec3::new(-0.45 - 0.09 * step as f32, 0.09 * (0.9 * step as f32).sin(), 0.08) * size
    };
    for step in 0..8 {
        mesh.cylinder(tail(step), tail(step + 1), size * (0.03 - 0.002 * step as f32), pink);
    }
}
