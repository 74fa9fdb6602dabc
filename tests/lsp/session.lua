-- Edits the open model through Neovim's own client, and writes down what it saw.
local seen = {}

local function go_to(line, text)
  vim.api.nvim_win_set_cursor(0, { line, vim.fn.getline(line):find(text, 1, true) - 1 })
end

local function wait_for(condition)
  assert(vim.wait(60000, condition, 20), "waited in vain")
end

local function session()
  local id = vim.lsp.start_client({ name = "fflang", cmd = vim.fn.json_decode(vim.env.SERVER) })
  vim.lsp.buf_attach_client(0, id)
  local client = vim.lsp.get_client_by_id(id)

  local function ask(method, more)
    local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, client.offset_encoding), more or {})
    return assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000))[id].result
  end

  wait_for(function() return #vim.diagnostic.get(0) > 0 end)
  local problem = vim.diagnostic.get(0)[1]
  seen.marked = vim.fn.getline(problem.lnum + 1):sub(problem.col + 1, problem.end_col)
  vim.api.nvim_buf_set_text(0, problem.lnum, problem.col, problem.lnum, problem.end_col, { "cap" })
  wait_for(function() return #vim.diagnostic.get(0) == 0 end)

  go_to(5, "x̃₁")
  for _ = 1, 60 do
    seen.hover = ask("hover").contents.value
    if seen.hover:find("kind:") then break end
  end
  seen.references = #ask("references", { context = { includeDeclaration = true } })
  seen.outline = vim.tbl_map(function(symbol) return symbol.name end, ask("documentSymbol"))
  seen.offers = vim.tbl_map(function(item) return item.label end, ask("completion").items)
  vim.lsp.util.apply_workspace_edit(ask("rename", { newName = "tables" }), client.offset_encoding)

  go_to(5, "cap")
  vim.lsp.buf.definition()
  wait_for(function() return vim.fn.line(".") ~= 5 end)
  seen.definition = vim.fn.getline("."):sub(vim.fn.col("."))
  vim.cmd("silent write")
end

local worked, problem = pcall(session)
seen.failure = not worked and problem or nil
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
vim.cmd("quitall!")
