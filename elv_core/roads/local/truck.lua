-- OSRM's car profile, but as tall as a tow truck, and able to leave out ferries and toll roads together.
package.path = os.getenv("ELV_OSRM_PROFILES") .. "/?.lua;" .. package.path

local car = require("car")
local car_setup = car.setup

function car.setup()
  local profile = car_setup()
  profile.vehicle_height = 4.1 -- metres, with a car on the deck above the cab
  profile.excludable = Sequence { Set {'ferry'}, Set {'ferry', 'toll'} }
  return profile
end

return car
