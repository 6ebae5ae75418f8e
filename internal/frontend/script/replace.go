package script

import "tted/internal/service/replace"

// ReplaceAll makes a pipe.Replacer.
func (s *Script) ReplaceAll(find, text string) (count, skipped int, err error) {
	request := replace.Exact{Find: find, With: text}
	if err := request.Check(); err != nil {
		return 0, 0, err
	}
	if err := s.Sync(); err != nil {
		return 0, 0, err
	}
	var result replace.Result
	if err := callHost(s, replace.All, request, func(r replace.Result) { result = r }); err != nil {
		return 0, 0, err
	}
	if result.Receipt != nil {
		skipped = result.Receipt.Skipped
	}
	return result.Count, skipped, s.record(result.Receipt)
}
