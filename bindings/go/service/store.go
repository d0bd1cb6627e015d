package main

import (
	"context"
	"database/sql"
	"net/url"

	_ "github.com/mattn/go-sqlite3"

	"wsp"
)

// A store keeps each case in one row, with a revision that every change raises.
type store struct{ db *sql.DB }

func openStore(path string) (store, error) {
	db, err := sql.Open("sqlite3", "file:"+url.PathEscape(path)+"?_busy_timeout=10000&_journal_mode=WAL&_synchronous=FULL")
	if err == nil {
		_, err = db.Exec(`CREATE TABLE IF NOT EXISTS cases (
			id TEXT PRIMARY KEY, revision INTEGER NOT NULL, saved TEXT NOT NULL)`)
	}
	return store{db}, err
}

// start leaves a case that exists alone, or starting it again would wipe its history.
func (s store) start(ctx context.Context, id string) (isNew bool, err error) {
	return changedARow(s.db.ExecContext(ctx,
		`INSERT INTO cases VALUES (?, 0, ?) ON CONFLICT DO NOTHING`, id, wsp.EmptyCase))
}

func (s store) read(ctx context.Context, id string) (saved wsp.SavedCase, revision int64, err error) {
	err = s.db.QueryRowContext(ctx, `SELECT saved, revision FROM cases WHERE id = ?`, id).Scan(&saved, &revision)
	return saved, revision, err
}

// claim stores an allowed claim only if the case is still the one that it was decided on. If another
// claim got in between, it decides again.
func (s store) claim(ctx context.Context, monitor *wsp.Monitor, id, task, user string) (wsp.Ruling, error) {
	for {
		saved, revision, err := s.read(ctx, id)
		if err != nil {
			return wsp.Ruling{}, err
		}
		ruling, err := monitor.Claim(ctx, saved, task, user)
		if !ruling.Allowed() {
			return ruling, err
		}
		stored, err := changedARow(s.db.ExecContext(ctx,
			`UPDATE cases SET saved = ?, revision = revision + 1 WHERE id = ? AND revision = ?`,
			ruling.Case, id, revision))
		if err != nil {
			return wsp.Ruling{}, err
		}
		if stored {
			return ruling, nil
		}
	}
}

func changedARow(result sql.Result, err error) (bool, error) {
	if err != nil {
		return false, err
	}
	rows, err := result.RowsAffected()
	return rows == 1, err
}
