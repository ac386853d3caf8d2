-- ardusoar-py's helper. Copy it to APM/scripts on the SD card, set SCR_ENABLE=1 and reboot.
--
-- It lets the service move a LOITER's centre with the motor off. The orbit is a lease, which each order renews. The
-- script ends it when the service goes quiet, when a failsafe is near, or when the script itself is stopped. It acts
-- only on a LOITER that it began, or a GUIDED that it was asked to guard. It saves no parameter, and puts back each
-- one that it changes.
--
-- The service sends COMMAND_INT with MAV_CMD_USER_1:
--   param1 action, param2 the vehicle's time in seconds as the service knows it, param3 radius (negative turns left),
--   param4 airspeed (0 leaves it alone), x and y the centre, z the floor above home, current the mode that is
--   interrupted (0 is AUTO), autocontinue 1 in a climb.
-- Each is answered by COMMAND_LONG with MAV_CMD_USER_1, which is also sent when the script ends a lease:
--   param1 protocol, param2 1 while the orbit is ours, param3 flight mode, in param4 to param6 the user's own
--   WP_LOITER_RAD, AIRSPEED_CRUISE and SOAR_CRSE_ARSPD, and in param7 the sum of the Sign values below.
-- The service sends TUNNEL, with a payload of type 32959, for words that must reach the handset and the OSD.

-- ArduPilot's Lua allows a file only 100 local names, so codes are kept in tables.
local PROTOCOL = 1
local COMMAND_INT, COMMAND_LONG, TUNNEL, USER_1, COMPANION, WORDS = 75, 76, 385, 31010, 191, 32959
local Action = { CRUISE = 1, BEGIN = 2, STEER = 3, HAND_BACK = 4, LET_GO = 5, GUARD = 6, STOP_MOTOR = 7 }
local Sign = {
  OUT_OF_RANGE = 1, -- The mission goes on.
  FAILSAFE_NEAR = 2,
  LOANS = 4, -- Other parameters than those three are borrowed.
  GUARDS = 8, -- The first release's script could not guard.
  LEASES = 16, -- The second release's script had no leases.
  ENDING = 32, -- This multiplies the code of the last lease that the script ended.
  ENDINGS = 512, -- This multiplies how many it has ended, up to 63 and round again.
  SURVEYS = 32768, -- No script before this one kept the camera from firing.
}
local Ending = { SILENT = 1, FAILSAFE = 2, FLOOR = 3, RESTORED = 4, ERROR = 5, STOPPED = 6 }
local ENDINGS = { "service silent", "failsafe near", "floor", "orbit restored", "error", "stopped" }
local AUTO, LOITER, GUIDED = 10, 12, 15
local NAMES = { [6] = "FBWB", [7] = "CRUISE", [10] = "AUTO" } -- We may interrupt these modes.
local SHORT_CIRCLES, SHORT_IGNORED = 0, 3 -- FS_SHORT_ACTN values that leave AUTO and LOITER alone
local LONG_CONTINUES, LONG_TO_AUTO = 0, 4 -- FS_LONG_ACTN
local ONLY_IN_AUTO = 3 -- FS_GCS_ENABL
local RADIO, STATION = 1, 2 -- These links may be lost.
local RADIO_LOST = 3 -- This is a reason for a mode.
local AVOIDING = 14 -- So is this, and so are the ends of avoidance, THERMAL, a fence action and a radio failsafe:
local RESTORED = { [15] = true, [22] = true, [36] = true, [37] = true, [38] = true, [43] = true, [48] = true }
local THROTTLES = { [70] = true, [73] = true, [74] = true }
local TICK_MS = 50
local LEASE_S = 3.4 -- With no order for this long, the service counts as dead.
local STALE_S = 2.5 -- An order to begin that took longer than this may no longer be wanted.
local HOLD_MS = 400 -- The motor override lapses this long after we last set it.
local SPIN_DOWN_S = 1.2 -- The autopilot's own throttle takes this long to slew to zero.
local SETTLE_S = 3 -- This long after FS_LONG_TIMEOUT, that failsafe has surely fired.
local CUTOFF_S = 0.3 -- The autopilot takes this long to see a lowered SOAR_ALT_CUTOFF.
local BELOW = 30 -- Aimed fewer metres below, the autopilot winds its throttle up and lets it out when we let go.

local loitering, guarding = false, false -- We hold a LOITER, or guard a GUIDED.
local lent = false -- We have borrowed for this orbit.
local back = AUTO -- We interrupted this mode.
local lost, lost_at = 0, 0 -- These are the sum of the lost links, and since when they have been lost in AUTO.
local owed -- This is the mode of our last orbit, while the autopilot may yet restore it.
local home_cm -- This is home's height in the frame of the LOITER's target.
local reason -- This is the autopilot's code for why it is in our LOITER.
local renewed = 0 -- The lease was last renewed at this time.
local newest = -1 -- This is the time of the latest order.
local spin_down_until, cutoff_until = 0, 0
local floor = 0
local ending, endings = 0, 0
local service_channel, service_system
local suspended = {} -- The autopilot turned these airspeed sensors off while we had borrowed their setting.
local motors = {}
local borrowed = {}

local function now()
  return millis():tofloat() / 1000
end

-- A value that is not the one we set was typed by the user meanwhile, and becomes the one to put back.
local function users_value(name)
  local value, loan = param:get(name), borrowed[name]
  if loan and value == loan.ours then
    return loan.users
  end
  if loan and value == 0 and name:find("^ARSPD") then
    suspended[name] = loan.users
  end
  borrowed[name] = nil
  return value or 0
end

local function borrow(name, value)
  local users = users_value(name)
  if param:get(name) and param:set(name, value) then
    borrowed[name] = { users = users, ours = param:get(name) }
  end
end

local function give_back(name)
  local users = users_value(name)
  if borrowed[name] then
    param:set(name, users)
    borrowed[name] = nil
  end
end

local function setting(name)
  return math.floor(param:get(name) or 0)
end

local function borrow_without(name, bit)
  if setting(name) & bit ~= 0 then
    borrow(name, setting(name) & ~bit)
  end
end

-- When the autopilot trusts such a sensor again, it restores the value that it found, which was ours.
local function watch_sensors()
  for name, users in pairs(suspended) do
    if setting(name) == 1 and not borrowed[name] then
      borrowed[name] = { users = users, ours = 1 }
      if not loitering then
        give_back(name)
      end
    end
    if setting(name) ~= 0 then
      suspended[name] = nil
    end
  end
end

-- With these, our orbit would not do as the interrupted mode does.
local function borrow_for_orbit()
  borrow_without("USE_REV_THRUST", 32) -- It would brake for a target below us.
  borrow_without("TECS_OPTIONS", 2) -- It would dive at that target.
  borrow_without("FLIGHT_OPTIONS", 4096) -- LOITER would drop the height that we give it
  borrow("THROTTLE_NUDGE", 0) -- A stick above half would add airspeed.
  borrow("STALL_PREVENTION", 1)
  for _, name in ipairs { "ARSPD_USE", "ARSPD2_USE" } do
    if loitering and setting(name) == 2 then -- The autopilot cannot tell that we hold its motor off.
      borrow(name, 1)
    end
  end
  if back == AUTO then
    borrow_without("MIS_RESTART", 1) -- A failsafe's change to AUTO would restart the mission.
    borrow("CAM_AUTO_ONLY", 1) -- A survey wants no pictures from our orbit.
    if setting("AVD_F_RCVRY") == 3 then -- That value resumes only AUTO.
      borrow("AVD_F_RCVRY", 1)
    end
  end
end

local function set_climb(climbing)
  if climbing then
    borrow("MIN_GROUNDSPEED", 0) -- It would add airspeed on the upwind side of each circle.
  elseif borrowed.MIN_GROUNDSPEED then
    give_back("MIN_GROUNDSPEED")
  end
  -- The autopilot lowers this flap at any speed below the one given.
  if climbing and setting("SOAR_THML_FLAP") ~= 0 then
    borrow("FLAP_2_PERCNT", setting("SOAR_THML_FLAP"))
    borrow("FLAP_2_SPEED", 100)
  elseif borrowed.FLAP_2_SPEED then
    give_back("FLAP_2_SPEED")
    give_back("FLAP_2_PERCNT")
  end
end

local function watch_links()
  local seen, missing = gcs:last_seen():tofloat() / 1000, 0
  if not rc:has_valid_input() and setting("THR_FAILSAFE") == 1 then
    missing = RADIO
  end
  if seen > 0 and now() - seen > 0.7 then
    local kind, timeout = setting("FS_GCS_ENABL"), param:get("FS_LONG_TIMEOUT")
    if kind ~= 0 and (kind ~= ONLY_IN_AUTO or back == AUTO) and now() - seen > timeout - math.min(1, timeout / 4) then
      missing = missing + STATION
    end
  end
  if missing ~= lost or not (lent or vehicle:get_mode() == AUTO) then
    lost = missing
    lost_at = now()
  end
end

-- A long failsafe fires once. If it has left the aircraft in AUTO, the owner wants the mission to go on.
local function out_of_range()
  if lost == 0 or back ~= AUTO then
    return false
  end
  local action = setting("FS_LONG_ACTN")
  return (action == LONG_CONTINUES or action == LONG_TO_AUTO)
    and now() - lost_at > param:get("FS_LONG_TIMEOUT") + SETTLE_S
end

-- Until then, it must find the interrupted mode. A short one that changes mode is left to do so.
local function failsafe_near()
  if lost == 0 or out_of_range() then
    return false
  end
  local action = setting("FS_SHORT_ACTN")
  return lost ~= RADIO or action == SHORT_CIRCLES or action == SHORT_IGNORED
end

local function find_motors()
  motors = {}
  for number = 1, 32 do
    local servo = "SERVO" .. number
    if THROTTLES[setting(servo .. "_FUNCTION")] then
      local off = param:get(servo .. "_REVERSED") == 1 and "_MAX" or "_MIN"
      if setting("THR_MIN") < 0 then
        off = "_TRIM" -- Reverse thrust lies below the trim.
      end
      motors[number - 1] = setting(servo .. off)
    end
  end
end

local function hold_motors(milliseconds)
  for channel, pwm in pairs(motors) do
    SRV_Channels:set_output_pwm_chan_timeout(channel, pwm, milliseconds)
  end
end

local function height()
  local position = ahrs:get_relative_position_NED_home()
  return position and -position:z()
end

-- The autopilot runs between our calls, so a reason may otherwise belong to the next mode.
local function mode_and_reason()
  local mode, why
  repeat
    mode = vehicle:get_mode()
    why = vehicle:get_control_mode_reason()
  until vehicle:get_mode() == mode
  return mode, why
end

local function still_ours()
  return loitering and vehicle:get_mode() == LOITER and vehicle:get_control_mode_reason() == reason
end

-- The service marks its GUIDED targets in their last digits.
local function guarded()
  local target = guarding and vehicle:get_mode() == GUIDED and vehicle:get_target_location()
  return target and target:lat() % 64 == 43 and math.abs(target:lng() % 64 - 22) < 2
    and math.abs(target:alt() % 100 - 37.5) < 2
end

local function move_target(alt, lat, lon)
  local old = vehicle:get_target_location()
  if old then
    local new = old:copy()
    new:lat(lat or old:lat())
    new:lng(lon or old:lng())
    if alt then
      new:alt(math.floor(home_cm + 100 * alt))
    end
    vehicle:update_target_location(old, new)
  end
end

local function let_go()
  if still_ours() then
    move_target(height()) -- The LOITER is the pilot's now, and should hold its height.
  end
  if loitering then
    hold_motors(0)
  end
  loitering = false
  guarding = false
  lent = false
  for name in pairs(borrowed) do
    if name ~= "AVD_F_RCVRY" or vehicle:get_control_mode_reason() ~= AVOIDING then
      give_back(name)
    end
  end
end

local function report()
  local signs = Sign.GUARDS + Sign.LEASES + Sign.SURVEYS + Sign.ENDING * ending + Sign.ENDINGS * endings
    + (out_of_range() and Sign.OUT_OF_RANGE or 0)
    + (failsafe_near() and Sign.FAILSAFE_NEAR or 0)
    + ((lent or borrowed.AVD_F_RCVRY or borrowed.SOAR_ALT_CUTOFF) and Sign.LOANS or 0)
  mavlink:send_chan(service_channel, COMMAND_LONG, string.pack("<fffffffI2BBB",
    PROTOCOL, (still_ours() or guarded()) and 1 or 0, vehicle:get_mode(),
    users_value("WP_LOITER_RAD"), users_value("AIRSPEED_CRUISE"), users_value("SOAR_CRSE_ARSPD"),
    signs, USER_1, service_system, COMPANION, 0))
end

-- The code says why, unless it was the service that asked.
local function go_back(code)
  borrow_without("MIS_RESTART", 1)
  local done = vehicle:set_mode(back)
  give_back("MIS_RESTART")
  if code and done then
    ending = code
    endings = endings % 63 + 1
    report()
  end
  if code then
    gcs:send_text(4, "ardusoar.lua: " .. ENDINGS[code] .. (done and ", back to " or ", refused: ") .. NAMES[back])
  end
  return done
end

local function hand_back(code)
  if (still_ours() or guarded()) and go_back(code) and loitering and (height() or floor) > floor + 10 then
    spin_down_until = now() + SPIN_DOWN_S
    loitering = false
  end
  let_go()
end

-- A failsafe ends by going back to the mode that it found. Without us, that would have been the one before.
local function watch_orbit()
  if still_ours() or guarded() then
    if not lent then
      owed = loitering and LOITER or GUIDED
      lent = true
      borrow_for_orbit()
    end
    return true
  end
  if lent or loitering then
    let_go()
  end
  local mode, why = mode_and_reason()
  local resumed = mode == AUTO or NAMES[mode] and why ~= RADIO_LOST
  if owed and (mode == owed or resumed or not arming:is_armed()) then
    if mode == owed and RESTORED[why] then
      go_back(Ending.RESTORED)
    end
    owed = nil
  end
  if why ~= AVOIDING and borrowed.AVD_F_RCVRY then
    give_back("AVD_F_RCVRY")
  end
end

local function steer(order)
  floor = order.floor
  move_target(math.max(floor, (height() or floor) - BELOW), order.lat, order.lon)
  borrow("WP_LOITER_RAD", order.radius)
  if order.airspeed > 0 then
    borrow("AIRSPEED_CRUISE", order.airspeed)
  else
    give_back("AIRSPEED_CRUISE")
  end
end

local function begin(order)
  if loitering or vehicle:get_mode() ~= back or not arming:is_armed() or math.abs(now() - order.time) > STALE_S then
    return
  end
  if back ~= order.back or failsafe_near() then
    return
  end
  find_motors()
  give_back("SOAR_CRSE_ARSPD")
  local alt = height()
  if alt and vehicle:get_mode() == back and vehicle:set_mode(LOITER) then
    owed = LOITER
    home_cm = vehicle:get_target_location():alt() - 100 * alt
    loitering = true
    reason = vehicle:get_control_mode_reason()
  end
end

-- At its cutoff the autopilot lowers the nose as it stops the motor. Stopped any other way, the nose stays up.
local function stop_motor()
  local alt = height()
  if alt and vehicle:get_mode() == back and now() - newest < STALE_S then
    borrow("SOAR_ALT_CUTOFF", math.floor(alt) - 10)
    cutoff_until = now() + CUTOFF_S
  end
end

local function obey(order)
  if order.action < Action.CRUISE or order.time < newest or order.time > now() + STALE_S then
    return -- It is a greeting, or was overtaken on the way.
  end
  newest = order.time
  if order.action == Action.BEGIN then
    begin(order)
  end
  if order.action == Action.BEGIN or order.action == Action.STEER then
    if still_ours() and math.abs(order.radius) >= 2 then
      renewed = now()
      steer(order)
      set_climb(order.climbing)
    end
  elseif order.action == Action.GUARD then
    renewed = now()
    guarding = true
    back = lent and back or order.back
    set_climb(order.climbing and lent)
  elseif order.action == Action.HAND_BACK then
    hand_back()
  elseif order.action == Action.STOP_MOTOR then
    stop_motor()
  elseif order.action == Action.LET_GO then
    let_go()
    owed = nil
  elseif order.action == Action.CRUISE and not (loitering or guarded()) then
    renewed = now()
    if order.airspeed > 0 and vehicle:get_mode() == AUTO then
      borrow("SOAR_CRSE_ARSPD", order.airspeed)
    else
      give_back("SOAR_CRSE_ARSPD")
    end
  end
end

local function read(message)
  local length, _, _, _, system, component, id = string.unpack("<BBBBBBI3", message, 4)
  if component ~= COMPANION then
    return nil
  end
  local payload = message:sub(13, 12 + length) .. string.rep("\0", 35) -- MAVLink 2 drops trailing zeros
  if id == TUNNEL and string.unpack("<I2", payload) == WORDS then
    gcs:send_text(4, (string.unpack("z", payload, 6)))
  end
  if id ~= COMMAND_INT then
    return nil
  end
  local action, time, radius, airspeed, lat, lon, z, command, mode, climbing =
    string.unpack("<ffffi4i4fI2xxxBB", payload)
  if command ~= USER_1 or time ~= time then
    return nil
  end
  return {
    action = action, time = time, radius = radius, airspeed = airspeed, lat = lat, lon = lon, floor = z,
    back = NAMES[mode] and mode or AUTO, climbing = climbing == 1,
  }, system
end

local function step()
  if not (watch_orbit() or owed) then
    local mode = vehicle:get_mode()
    back = NAMES[mode] and mode or back
  end
  watch_links()
  watch_sensors()
  for _ = 1, 5 do
    local message, channel = mavlink:receive_chan()
    if not message then
      break
    end
    local order, system = read(message)
    if order then
      service_channel, service_system = channel, system
      obey(order)
      report()
    end
  end
  if borrowed.SOAR_ALT_CUTOFF and now() > cutoff_until then
    give_back("SOAR_ALT_CUTOFF")
  end
  local ours = watch_orbit()
  local quiet = now() - renewed > LEASE_S
  guarding = guarding and (ours or not quiet)
  if quiet or vehicle:get_mode() ~= AUTO then
    give_back("SOAR_CRSE_ARSPD")
  end
  if ours and quiet then
    hand_back(Ending.SILENT)
  elseif ours and failsafe_near() then
    hand_back(Ending.FAILSAFE)
  elseif loitering and (height() or floor) < floor then
    hand_back(Ending.FLOOR)
  elseif loitering then
    hold_motors(HOLD_MS)
  elseif spin_down_until > 0 then
    if now() < spin_down_until and vehicle:get_mode() == back then
      hold_motors(HOLD_MS)
    else
      spin_down_until = 0
      hold_motors(0)
    end
  end
end

local function tick()
  local fine, problem = pcall(step)
  if not fine then
    gcs:send_text(3, "ardusoar.lua: " .. tostring(problem))
    pcall(hand_back, Ending.ERROR)
    return tick, 1000
  end
  return tick, TICK_MS
end

local function last_will()
  pcall(hand_back, Ending.STOPPED)
  for name in pairs(borrowed) do
    pcall(give_back, name)
  end
end

local function start()
  gcs:last_seen()
  mavlink:init(10, 10)
  mavlink:register_rx_msgid(COMMAND_INT)
  mavlink:register_rx_msgid(TUNNEL)
  mavlink:block_command(USER_1)
end

-- A script that fails blocks arming, so on older firmware this one just leaves.
if not pcall(start) then
  gcs:send_text(4, "ardusoar.lua: not started, needs ArduPlane 4.5")
  return
end

-- Lua runs this when the script is thrown away: scripting has stopped or restarted, or the script has overrun.
WILL = setmetatable({}, { __gc = last_will })
gcs:send_text(6, "ardusoar.lua: ready")
return tick, TICK_MS
