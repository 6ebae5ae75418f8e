-- Answers the cases in request.json, and writes answers.json. Both are in the current folder.
local api, fn = vim.api, vim.fn
local request = vim.json.decode(table.concat(fn.readfile('request.json')))

-- The clipboard is a variable, so that the register + works and the desktop's is left alone.
vim.cmd([[
  let g:clipboard = {'name': 'variable',
    \ 'copy': {'+': {lines, type -> extend(g:, {'copied': [lines, type]})}, '*': {lines, type -> 0}},
    \ 'paste': {'+': {-> g:copied}, '*': {-> g:copied}}}
  set noswapfile nomore noshowmode report=9999 shortmess+=sS
]])

-- Neovim sleeps for a second so that an error can be read, and no option stops it. :silent! would,
-- but it also lets a macro go on after an error. So we tell it that no message is on the screen.
local ffi = require('ffi')
ffi.cdef('bool emsg_on_display; int msg_scroll;')
vim.on_key(function()
  ffi.C.emsg_on_display, ffi.C.msg_scroll = false, 0
end)

local function open(lines, noeol)
  vim.cmd('enew! | setlocal bufhidden=wipe undolevels=-1')
  local empty_file = noeol and #lines == 1 and lines[1] == ''
  if not empty_file then
    api.nvim_buf_set_lines(0, 0, -1, true, lines)
  end
  vim.cmd('setlocal undolevels=1000 | clearjumps')
  fn.setpos("''", { 0, 1, 1, 0 }) -- A file that has just been opened has this mark at its start.
end

-- The keys count as typed, so that a failed command does not discard those after it. They are not
-- read as the left side of a mapping, where #2 would mean F2.
local function type_keys(notation)
  api.nvim_feedkeys(api.nvim_replace_termcodes(notation, false, true, true), 'tx', false)
end

local answers = {}
for i, case in ipairs(request.cases) do
  if fn.reg_recording() ~= '' then
    type_keys('q')
  end
  for name in ('0123456789-ab'):gmatch('.') do
    fn.setreg(name, 'x', 'v') -- An empty register keeps its kind, which in a new Neovim is this one.
    fn.setreg(name, {}, 'v')
  end
  vim.g.copied = { {}, 'v' }
  io.stderr:write('\n', request.keys[i], '\n') -- If Neovim stops, this says where.
  open({ request.warmUpText })
  type_keys(request.warmUpKeys)

  open(case.lines, case.noeol)
  local width = case.spaces and 4 or 8
  vim.bo.expandtab, vim.bo.shiftwidth, vim.bo.tabstop = case.spaces == true, width, width
  api.nvim_win_set_cursor(0, { case.caret.line + 1, case.caret.column })
  type_keys(request.keys[i])

  local registers = vim.empty_dict()
  for name in request.registers:gmatch('.') do
    local text = fn.getreg(name)
    if text ~= '' then
      registers[name] = fn.getregtype(name):gsub('\22', 'b') .. ':' .. text
    end
  end
  local cursor = api.nvim_win_get_cursor(0)
  answers[i] = { lines = api.nvim_buf_get_lines(0, 0, -1, true), caret = { line = cursor[1] - 1, column = cursor[2] }, registers = registers }
end
fn.writefile({ vim.json.encode(answers) }, 'answers.json')
