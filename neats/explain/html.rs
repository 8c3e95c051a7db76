//! The page: the files of `page/` in one, with the explanation as JSON.

use super::Explanation;

const PAGE: &str = include_str!("page/page.html");
const STYLE: [&str; 2] = [
    include_str!("page/page.css"),
    include_str!("page/drawing.css"),
];

/// The modules of the script, each after those that it imports. They become one module, so the
/// names in them must differ, and an import must stand on one line.
const MODULES: [&str; 14] = [
    include_str!("page/dom.js"),
    include_str!("page/data.js"),
    include_str!("page/words.js"),
    include_str!("page/state.js"),
    include_str!("page/views.js"),
    include_str!("page/cards.js"),
    include_str!("page/layout.js"),
    include_str!("page/arrows.js"),
    include_str!("page/camera.js"),
    include_str!("page/canvas.js"),
    include_str!("page/listings.js"),
    include_str!("page/details.js"),
    include_str!("page/controls.js"),
    include_str!("page/main.js"),
];

/// The whole page, which needs no other file.
pub fn write(explanation: &Explanation) -> String {
    let mut page = String::new();
    for line in PAGE.split_inclusive('\n') {
        match line.trim() {
            "<!-- style -->" => page.extend(["<style>\n", &STYLE.concat(), "</style>\n"]),
            "<!-- script -->" => page.extend([
                "<script type=\"application/json\" id=\"data\">",
                &data(explanation),
                "</script>\n<script type=\"module\">\n",
                &script(),
                "</script>\n",
            ]),
            _ => page.push_str(line),
        }
    }
    page
}

/// The explanation as JSON. With no `<` in it, nothing that a user wrote can end its element.
fn data(explanation: &Explanation) -> String {
    let json = serde_json::to_string(explanation).expect("it has only texts, numbers and lists");
    json.replace('<', "\\u003c")
}

/// All modules in one, without their imports of one another.
fn script() -> String {
    MODULES
        .iter()
        .flat_map(|module| module.split_inclusive('\n'))
        .filter(|line| !line.starts_with("import "))
        .collect()
}
