module wsp/service

go 1.22

require (
	github.com/mattn/go-sqlite3 v1.14.53
	wsp v0.0.0
)

replace wsp => ../
