//! The page: the files of `page/` in one, with the explanation as JSON.

use super::Explanation;

const PAGE: &str = include_str!("page/page.html");
const STYLE: [&str; 2] = [
    include_str!("page/page.css"),
    include_str!("page/drawing.css"),
];

/// Each comes after those that it imports. They become one module, so their names must differ, and an
/// import must stand on one line.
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

pub fn write(explanation: &Explanation) -> String {
    let data = serde_json::to_string(explanation).expect("it has only texts, numbers and lists");
    let lines = MODULES
        .iter()
        .flat_map(|module| module.split_inclusive('\n'));
    let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
    let mut page = String::new();
    for line in PAGE.split_inclusive('\n') {
        match line.trim() {
            "<!-- style -->" => page.extend(["<style>\n", &STYLE.concat(), "</style>\n"]),
            "<!-- script -->" => page.extend([
                "<script type=\"application/json\" id=\"data\">",
                // With no `<` in it, nothing that a user wrote can end the element.
                &data.replace('<', "\\u003c"),
                "</script>\n<script type=\"module\">\n",
                &script,
                "</script>\n",
            ]),
            _ => page.push_str(line),
        }
    }
    page
}
