module wsp

go 1.22
