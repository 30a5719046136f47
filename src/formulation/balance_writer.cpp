#include "formulation/balance_writer.hpp"

namespace netwatt {

template <class Visit>
void BalanceWriter::for_each_term(const WindowWriter& writer, std::span<const int> devices,
                                  const Visit& visit) const {
  const System& system = writer.assembly().system();
  const WrittenWindow& window = writer.written();
  const int length = window.length();
  for (const int device : devices) {
    const DeviceEntry& entry = system.devices[device];
    const OwnerSpan& span = window.owners[device];
    for (int k = 0; k < entry.terminals(); ++k) {
      const int terminal = entry.first_terminal + k;
      const int position = position_[system.terminals[terminal].net];
      for (int i = span.first_term; position >= 0 && i < span.end_term; ++i) {
        const int offset = window.terms[i].slot - terminal * length;
        if (offset >= 0 && offset < length) visit(position * length + offset, window.terms[i]);
      }
    }
  }
}

void BalanceWriter::add_constants(WindowWriter& writer, std::span<const int> devices,
                                  int first_row) const {
  const System& system = writer.assembly().system();
  Program& program = writer.assembly().draft();
  const WrittenWindow& window = writer.written();
  const int length = window.length();
  for (const int device : devices) {
    const DeviceEntry& entry = system.devices[device];
    for (int k = 0; k < entry.terminals(); ++k) {
      const int terminal = entry.first_terminal + k;
      const int position = position_[system.terminals[terminal].net];
      for (int offset = 0; position >= 0 && offset < length; ++offset) {
        program.row_lower[first_row + position * length + offset] -=
            window.constants[terminal * length + offset];
      }
    }
  }
  program.row_upper.insert(program.row_upper.end(), program.row_lower.begin() + first_row,
                           program.row_lower.end());
}

// The terms are sorted into their rows by counting, straight into the program.
void BalanceWriter::write(WindowWriter& writer, std::span<const int> nets,
                          std::span<const int> devices) {
  WrittenWindow& window = writer.written();
  if (nets.empty() || window.spec.mirror >= 0) return;
  Program& program = writer.assembly().draft();
  const int length = window.length();
  const int first_row = program.rows();
  const int rows = static_cast<int>(nets.size()) * length;
  const bool elastic = writer.plan().elastic;
  position_.resize(writer.assembly().system().nets.size(), -1);
  for (int position = 0; position < std::ssize(nets); ++position)
    position_[nets[position]] = position;

  next_entry_.assign(rows, elastic ? 2 : 0);
  for_each_term(writer, devices, [&](int row, const SlotTerm&) { ++next_entry_[row]; });
  for (int& entry : next_entry_) {
    const int start = program.row_start.back();
    program.row_start.push_back(start + entry);
    entry = start;
  }
  program.column.resize(program.row_start.back());
  program.coefficient.resize(program.row_start.back());
  const auto place = [&](int row, int variable, double coefficient) {
    program.column[next_entry_[row]] = variable;
    program.coefficient[next_entry_[row]++] = coefficient;
  };
  for_each_term(writer, devices, [&](int row, const SlotTerm& term) {
    place(row, term.variable, term.coefficient);
  });
  program.row_lower.resize(first_row + rows, 0);
  add_constants(writer, devices, first_row);

  int row = 0;
  for (const int net : nets) {
    writer.attribute_to(Label::Kind::net, net);
    for (int t = writer.first(); t < writer.end(); ++t, ++row) {
      window.balance_rows[window.slot(net, t)] = first_row + row;
      writer.label_row("balance", t);
      if (!elastic) continue;
      const Requirement supply{"supply", unit::power};
      const double fixed_demand = -program.row_lower[first_row + row];
      place(row, writer.slack(Breach::balance, supply, t, fixed_demand, true).index, -1);
      place(row, writer.slack(Breach::balance, supply, t, fixed_demand, false).index, 1);
    }
    position_[net] = -1;
  }
}

}  // namespace netwatt
