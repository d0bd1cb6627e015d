//! The keyword and matrix formats.

use crate::{authorized, load, stored};

#[test]
fn a_user_without_a_line_may_do_everything_and_one_with_an_empty_line_nothing() {
    let text = "#Steps: 2\n#Users: 3\n#Constraints: 2\nAuthorisations u1 s2\nAuthorizations u2";
    let schema = load(text).unwrap();
    assert_eq!(authorized(&schema, "s1"), "u3");
    assert_eq!(authorized(&schema, "s2"), "u1 u3");
}

#[test]
fn constraints_are_named_by_line_whatever_ends_the_lines() {
    for end in ["\n", "\r\n", "\r"] {
        let schema = load(stored("keyword.txt").replace("Binding", "\nBinding").replace('\n', end));
        let schema = schema.unwrap();
        assert_eq!(schema.constraint_name(0), Some("line 7"));
        assert_eq!(schema.constraint_name(1), Some("line 9"));
    }
}

#[test]
fn schemas_may_have_no_tasks_or_no_users() {
    for rest in ["", "Authorizations:\nuser 1:\nConstraints:"] {
        let schema = load(format!("#Steps: 0\n#Users: 1\n#Constraints: 0\n{rest}")).unwrap();
        assert_eq!((schema.task_count(), schema.user_count()), (0, 1));
    }
    assert_eq!(load("#Steps: 1\n#Users: 0\n#Constraints: 0").unwrap().user_count(), 0);
}

fn one_row(tasks: usize, row: &str) -> String {
    format!(
        "#Steps: {tasks}\n#Users: 1\n#Constraints: 0\nAuthorizations:\nuser 1: {row}\nConstraints:"
    )
}

#[test]
fn matrix_rows_of_every_width_are_read_bit_for_bit() {
    let mut random = fastrand::Rng::with_seed(1);
    for tasks in 1..=128 {
        for gap in [" ", " ", " ", "  ", "\t"] {
            let cells = Vec::from_iter((0..tasks).map(|_| ["0", "1"][random.usize(..2)]));
            let schema = load(one_row(tasks, &cells.join(gap))).unwrap();
            for (task, cell) in (0..).zip(cells) {
                assert_eq!(schema.is_authorized(task, 0), cell == "1");
            }
        }
    }
}

#[test]
fn a_stray_byte_anywhere_in_a_matrix_row_is_an_error() {
    let row = "1 0 1 1 0 0 1 0 1 1";
    for place in 0..row.len() {
        for stray in ["2", "!", "q", "\0"] {
            let mut spoiled = row.to_owned();
            spoiled.replace_range(place..=place, stray);
            assert_eq!(load(one_row(10, &spoiled)).unwrap_err().line(), Some(5), "{spoiled}");
        }
    }
}

#[test]
fn a_file_cut_off_before_its_last_line_never_loads() {
    for text in [stored("keyword.txt"), stored("matrix.txt")] {
        for end in 0..=text.trim_end().rfind('\n').unwrap() + 1 {
            assert!(load(&text[..end]).is_err(), "{}", &text[..end]);
        }
    }
}
