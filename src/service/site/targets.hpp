// Works out from a model what each of its sources feeds, and in which unit.

#pragma once

#include "model/system.hpp"
#include "service/site/site.hpp"

namespace netwatt::service {

/// Whether the source's name begins with a device's, and not with a table's.
bool names_state(const Model& model, const SourceSettings& source);

/// The file that the model gives for a table, or empty.
std::string file_of(const Model& model, const std::string& table);

/// Fills in the site's `states` and the target of each source. `written` is the model with all its
/// files, and `system` has the sources' columns.
void find_targets(const Model& written, const System& system, Site& site);

}  // namespace netwatt::service
